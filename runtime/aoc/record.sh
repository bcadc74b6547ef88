#!/bin/sh
# Keeps the record of what a result of aoc was made from, as RESULT.inputs. `smi build` calls this around aoc,
# and so do the lines of --dry-run, which may run days later and on a machine without Node.
#
#   record.sh check   RESULT INPUTS...  succeeds if RESULT is what aoc made of these
#   record.sh lock    RESULT            waits until no other synthesis makes RESULT; the caller then has the lock
#   record.sh restore RESULT INPUTS...  undoes a run that did not finish, if the last result is of these
#   record.sh begin   RESULT INPUTS...  locks, copies the sources to RESULT.sources, and sets the last result aside
#   record.sh compile RESULT AOC...     runs aoc, which keeps the lock even if the caller is killed
#   record.sh finish  RESULT MADE       takes the file that aoc made for the result, and unlocks
#   record.sh unlock  RESULT            unlocks, as the caller's end does too
#
# INPUTS are any text that stands for aoc's flags, the folder of the sources, the names of those in it that end in
# neither .cl nor .h, and the absolute paths at which aoc may find the files that its flags name. The record covers
# no path and no cabling, so that moving a project or recabling a cluster costs no synthesis. It covers the result,
# which something else may replace.
set -eu

step=$1 result=$2
shift 2
previous=$result.previous
unfinished=$result.unfinished
headers=$(dirname "$0")/../include
. "$(dirname "$0")/lock.sh"

describe_inputs() (
  echo "$1"
  (cd "$headers" && find smi.h smi -name '*.h' ! -path 'smi/host*' -exec sha256sum {} + | LC_ALL=C sort)
  cd "$2" || exit
  shift 2
  find -L . -type f \( -name '*.cl' -o -name '*.h' \) ! -name smi_emulated_cables.h -exec sha256sum {} + | LC_ALL=C sort
  place=0
  for file; do
    case $file in
    /*) echo "named file $((place += 1)): $([ ! -f "$file" ] || sha256sum <"$file")" ;;
    *) sha256sum -- "$file" || exit ;;
    esac
  done
)

# The record may have more: files that earlier versions of the program left in the folder, and that nothing includes.
is_made_of() {
  made=$1
  shift
  [ -f "$made" ] && [ -f "$made.inputs" ] && wanted=$(describe_inputs "$@" && sha256sum <"$made") || return 1
  [ "$(printf '%s\n' "$wanted" | grep -cvxFf "$made.inputs")" = 0 ]
}

# Other commands rewrite the output folder while aoc runs, and may be doing so now. Sets `inputs`.
copy_sources() {
  flags=$1 folder=$2
  shift 2
  for _ in 1 2 3 4 5; do
    rm -rf "$result.sources"
    if cp -RL "$folder" "$result.sources" && inputs=$(describe_inputs "$flags" "$result.sources" "$@"); then
      [ "$inputs" != "$(describe_inputs "$flags" "$folder" "$@")" ] || return 0
    fi
    [ -d "$folder" ] && sleep 1 || break
  done
  echo "error: cannot copy the sources in $folder" >&2
  exit 1
}

case $step in
check)
  is_made_of "$result" "$@"
  ;;
lock)
  take_lock
  ;;
restore)
  if [ -e "$unfinished" ] && [ ! -e "$result" ] && is_made_of "$previous" "$@"; then
    cp -p "$previous.inputs" "$result.inputs"
    cp -p "$previous" "$result"
  fi
  ;;
begin)
  take_lock
  copy_sources "$@"
  shift 2
  for file; do
    case $file in /*) [ ! -f "$file" ] || sha256sum "$file" >>"$ours/named-files" ;; esac
  done
  # What a failed or killed run left must not push out the last good result.
  if [ -e "$unfinished" ] && [ -e "$previous" ]; then kept=$result.failed; else kept=$previous; fi
  if [ -e "$result" ]; then
    mv -f "$result" "$kept"
    [ ! -e "$result.inputs" ] || mv -f "$result.inputs" "$kept.inputs"
  fi
  printf '%s\n' "$inputs" >"$unfinished"
  ;;
compile)
  hold_for $$ "$ours"
  exec "$@"
  ;;
finish)
  if [ ! -d "$ours" ]; then
    echo "error: this synthesis stood still for so long that another took over $result, so it is not recorded" >&2
    exit 1
  fi
  [ "$1" = "$result" ] || mv -f "$1" "$result"
  if [ -f "$ours/named-files" ] && ! sha256sum -c --status "$ours/named-files"; then
    echo "warning: a library changed while aoc ran, so $result will be synthesised again" >&2
    : >"$unfinished"
  fi
  sha256sum <"$result" >>"$unfinished"
  mv -f "$unfinished" "$result.inputs"
  remove_entry "$ours"
  ;;
unlock)
  remove_entry "$ours"
  ;;
esac
