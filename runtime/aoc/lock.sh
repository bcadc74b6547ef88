# Sourced by record.sh: lets one synthesis at a time make a result, also across the machines of a shared file system.
#
# The lock is a folder with one entry, named after its owner. It is taken by a rename, which succeeds only onto an
# absent or empty folder, and broken by removing that very entry, so that two who break it cannot both have it.
# On the owner's machine, the lock holds while one of its processes lives. From any other it holds while its pulse
# changes, which needs neither clocks that agree nor flock(), which some parallel file systems keep to one node.

lock=$result.lock
patience_seconds=30
# Equal for processes that mean the same by a process number, and can see each other.
machine=$(uname -n)+$({ id -u && cat /proc/sys/kernel/random/boot_id && readlink /proc/self/ns/pid; } | cksum | tr -d ' ')

# Tells a process from a later one with its number. Prints nothing for one that has ended.
birth_of() {
  sed -n 's/.*) [^ZX] \([^ ]* \)\{18\}\([^ ]*\) .*/\2/p' "/proc/$1/stat" 2>/dev/null || :
}

# The owner is the caller. SMI_SYNTHESIS tells apart several syntheses of one process.
entry_of() {
  echo "$lock/$machine+$1-$(birth_of "$1")-${SMI_SYNTHESIS:-}"
}
ours=$(entry_of $PPID)
# A shell may turn into the last command of its line.
[ ! -d "$(entry_of $$)" ] || ours=$(entry_of $$)

is_alive() {
  cat "$1/processes" 2>/dev/null | {
    while read -r pid birth; do [ -z "$birth" ] || [ "$(birth_of "$pid")" != "$birth" ] || exit 0; done
    exit 1
  }
}

# hold_for PID ENTRY
hold_for() {
  echo "$1 $(birth_of "$1")" >>"$2/processes"
}

remove_entry() {
  # A pulse may come in the middle of the first try.
  rm -rf "$1" 2>/dev/null || rm -rf "$1" || exit
  rmdir "${1%/*}" 2>/dev/null || :
}

try_lock() {
  draft=.$result.${ours##*/}
  mkdir -p "$draft/$ours" || exit
  hold_for $PPID "$draft/$ours"
  is_alive "$draft/$ours" || { rm -rf "$draft" && exit 1; }
  mv "$draft/$lock" . 2>/dev/null || :
  rm -rf "$draft"
  [ -d "$ours" ]
}

# Outlives a cancelled job for as long as aoc does, and then tidies up.
beat() {
  trap '' HUP INT TERM
  while is_alive "$ours" && date +%s >"$ours/pulse"; do sleep 1; done
  remove_entry "$ours"
}

take_lock() {
  [ ! -d "$ours" ] || return 0
  announced= last_pulse= silence=0
  until try_lock; do
    owner=$(ls "$lock" 2>/dev/null) || :
    pulse=$owner$(cat "$lock/$owner/pulse" 2>/dev/null) || :
    if [ "$pulse" = "$last_pulse" ]; then silence=$((silence + 1)); else silence=0 last_pulse=$pulse; fi
    case $owner in
    '') [ $silence -lt $patience_seconds ] || { echo "error: cannot take $PWD/$lock; remove it" >&2 && exit 1; } ;;
    "$machine"+*) is_alive "$lock/$owner" || { remove_entry "$lock/$owner" && continue; } ;;
    *) [ $silence -lt $patience_seconds ] || { remove_entry "$lock/$owner" && continue; } ;;
    esac
    if [ "$owner" != "$announced" ] && [ -n "$owner" ]; then
      process=${owner##*+}
      echo "waiting for another synthesis of $result, by process ${process%%-*} on ${owner%%+*}" >&2
      announced=$owner
    fi
    sleep 1
  done
  (exec </dev/null >/dev/null 2>&1 && beat) &
}
