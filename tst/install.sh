#!/bin/sh
# Lets PackageManager install the last commit, from a git URL and from the archive, each time for a
# new user and with no network. Slow: it compiles the package twice.
set -eu
cd "$(dirname "$0")/.."
. tst/common.sh
etc/setup tests installer
manager=$PWD/.ci/venv/packagemanager
[ -f "$manager/PackageInfo.g" ] || { echo "$0: put a copy of PackageManager in $manager" >&2; exit 1; }
gap=$(sed -n 's/^GAP = //p' config.mk)
cargo=$(sed -n 's/^CARGO = //p' config.mk)

status 0 make dist
archive=$PWD/$(grep '^dist/.*\.tar\.gz$' "$scratch/out")
status 0 git clone --bare . "$scratch/hugegrp.git"
# shellcheck disable=SC2016 # the quotes are Markdown's
sed -n '/^```gap$/,/^```$/p' README.md | sed '1d; /^```$/,$d' > "$scratch/example.g"

unset MAKEFLAGS MAKELEVEL
# Unoptimized, to save time.
export CARGO="$cargo" CARGO_NET_OFFLINE=true CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_DEBUG=false
export CARGO_HOME="${CARGO_HOME:-$HOME/.cargo}" RUSTUP_HOME="${RUSTUP_HOME:-$HOME/.rustup}"
cd "$scratch"

install_from() {
  HOME=$(mktemp -d "$scratch/home-XXXXXX")
  cat > "$scratch/in" <<END
SetPackagePath("PackageManager", "$manager");
LoadPackage("PackageManager");
PKGMAN_PackageInfoURLList := "file://$scratch/no-list";
Print("installed: ", InstallPackage("$1", false), "\n");
END
  status 0 "$gap" -q -b -x 200 --quitonbreak "$scratch/in" -c 'QUIT;'
  expect "^installed: true$"
  ! grep -q "validation failed\|Compilation failed" "$scratch/out" || fail "PackageManager complained in"

  status 0 "$gap" -q -b --quitonbreak "$scratch/example.g" \
    -c 'Print("help: ", Sum(HELP_GET_MATCHES(["hugegrp"], "hugeorbit", true), Length), "\n"); QUIT;'
  [ "$(grep -c '^true$' "$scratch/out")" = 2 ] || fail "the example of the README went wrong in"
  expect "^help: [1-9]"
  status 0 "$HOME"/.gap/pkg/hugegrp*/bin/hugegrp --help
  rm -rf "$HOME"
}

install_from "file://$scratch/hugegrp.git"
# No crates but those in the archive.
CARGO_HOME=$scratch/cargo
install_from "file://$archive"
echo "PackageManager installs it."
