#!/bin/sh
# The tests in tst/quick with all of their random cases, of which `make check` takes a quarter.
set -eu
cd "$(dirname "$0")/.."
etc/gap --batch makedoc.g > target/makedoc.log
HUGEGRP_ALL_CASES=1 etc/gap --batch tst/testall.g
