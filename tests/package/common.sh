# shellcheck shell=bash disable=SC2034
# For the tests in this folder, which take the source and build folders and work outside both.
set -euxo pipefail
source_folder=$1
build_folder=$2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# check_example CLI EXAMPLE_FOLDER [CMAKE_ARGUMENTS]: builds the example with g++, and requires
# it to find the pose that the command line finds.
check_example() {
  local cli=$1
  cp -r "$2" example
  cmake -S example -B example/build -G Ninja -DCMAKE_CXX_COMPILER=g++ "${@:3}"
  cmake --build example/build --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}"
  "$cli" demo object --save .
  example/build/align source.ply target.ply | tee pose.txt
  "$cli" register source.ply target.ply --time-limit 1e6 --truth pose.txt --json >report.json
  awk -F '[:,]' '/"errors"/ { near = $3 < 0.5 } END { exit !near }' report.json
}
