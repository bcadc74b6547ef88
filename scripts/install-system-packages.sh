#!/usr/bin/env bash
# Installs the Debian or Ubuntu packages that the tests and benchmarks use, and says which.
set -euo pipefail

packages=(
  clang clang-format g++ binutils make          # the emulator, and the formatter for C and C++
  cmake ninja-build openmpi-bin libopenmpi-dev  # host programs
  mpich libmpich-dev                            # a second launcher; Open MPI outranks it as the default
  ocl-icd-opencl-dev opencl-clhpp-headers clinfo # the OpenCL loader and its headers
  pocl-opencl-icd libblas-dev                   # independent results to compare with
  iproute2 util-linux procps                    # ranks in separate network namespaces
  chromium fonts-dejavu-core                    # the HTML report
  llvm clang-14 llvm-14 berkeley-abc            # the estimate of logic cost, from LLVM 14's IR
  verilator iverilog yosys                      # simulating, reading and synthesising the Verilog
  python3-pip                                   # fetches Intel's emulator
  python3-venv                                  # the examples with DaCe and GT4Py
  git time
)

if ! command -v apt-get >/dev/null; then
  echo "There is no apt-get here. Install your system's equivalents of: ${packages[*]}" >&2
  exit 0
fi

missing=()
for package in "${packages[@]}"; do
  [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
done
if [ ${#missing[@]} -eq 0 ]; then
  echo "All system packages are installed: ${packages[*]}"
  exit 0
fi

echo "Installing system packages: ${missing[*]}"
as_root=(env DEBIAN_FRONTEND=noninteractive)
[ "$(id -u)" -eq 0 ] || as_root=(sudo "${as_root[@]}")
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
