#!/bin/sh
# Tests configure and the Makefile in a copy of the package, whose cargo only says what it was given.
set -eu
cd "$(dirname "$0")/.."
. tst/common.sh
setting() {
  sed -n "s/^$1 = //p" config.mk
}
unset MAKEFLAGS MAKELEVEL CC MPICC LIBCLANG_PATH

copy=$scratch/hugegrp
mkdir -p "$copy/rust" "$copy/target/release" "$scratch/gap/extra" "$scratch/tools"
cp -R configure Makefile Cargo.toml ./*.g etc gap "$copy"
cp -R rust/capi "$copy/rust"
ln -s "$PWD/target/release/libhugegrp.a" "$PWD/target/release/hugegrp" "$copy/target/release"
cat > "$scratch/tools/cargo" <<'END'
#!/bin/sh
echo "cargo 1.999.0 $* with [${MPICC:-}] and [${LIBCLANG_PATH:-}]"
END
printf '#!/bin/sh\ncat\n' | tee "$scratch/tools/mpicc-a" > "$scratch/tools/mpicc-b"
chmod +x "$scratch"/tools/*
touch "$scratch/tools/libclang.so"
export CARGO="$scratch/tools/cargo"

# Writes a sysinfo.gap like the configured one, with the given GAP_CPPFLAGS.
write_sysinfo() {
  { cat "$(setting GAPROOT)/sysinfo.gap"; echo "GAP='$(setting GAP)' GAP_CPPFLAGS='$1'"; } > "$scratch/gap/sysinfo.gap"
}

# From GAP 4.15 on, the include path holds a gap_all.h that leads to the real one, and not its neighbours.
flags=-I$scratch/gap/extra
for flag in $(setting GAP_CPPFLAGS); do
  [ ! -f "${flag#-I}/gap_all.h" ] || echo "#include \"${flag#-I}/gap_all.h\"" > "$scratch/gap/extra/gap_all.h"
  [ -f "${flag#-I}/gap_all.h" ] || flags="$flags $flag"
done
write_sysinfo "$flags"
status 0 "$copy/configure" --without-mpi "$scratch/gap"
status 0 make -C "$copy" CFLAGS=-Werror
status 0 "$copy/etc/gap" --batch -c 'Print("order ", HugeSize(GeneratorsOfGroup(SL(3, 2))), "\n");'
expect "^order 168$"

# With Julia's collector GAP declares no functions for workspaces.
write_sysinfo "$(echo "$flags" | sed 's/-DUSE_GASMAN=1//') -DUSE_JULIA_GC=1"
status 0 "$copy/configure" --without-mpi "$scratch/gap"
rm -r "${copy:?}/bin"
status 0 make -C "$copy" CFLAGS=-Werror
expect "USE_JULIA_GC"

write_sysinfo "-I$scratch/nowhere"
status 1 "$copy/configure" "$scratch/gap"
expect "cannot compile against GAP's headers"

# A compiler that only the builder of GAP had gives way to cc, and any gives way to CC.
write_sysinfo "$flags"
echo 'GAP_CC="/nowhere/builder-cc "' >> "$scratch/gap/sysinfo.gap"
status 0 "$copy/configure" --without-mpi "$scratch/gap"
status 0 make -C "$copy"
expect "^cc "
printf '#!/bin/sh\nexec cc "$@"\n' > "$scratch/tools/own-cc"
chmod +x "$scratch/tools/own-cc"
status 0 env CC="$scratch/tools/own-cc -O1" "$copy/configure" --without-mpi "$scratch/gap"
status 0 "$copy/etc/reconfigure"
status 0 make -C "$copy"
expect "^$scratch/tools/own-cc -O1 "
status 1 "$copy/configure" CC=missing-cc "$scratch/gap"
expect "found no C compiler missing-cc"

# MPI and libclang are those of configure, from its environment or its arguments.
write_sysinfo "$flags"
status 0 env PATH="$scratch/tools:$PATH" MPICC=mpicc-a LIBCLANG_PATH="$scratch/tools" "$copy/configure" --with-mpi "$scratch/gap"
status 0 "$copy/etc/reconfigure"
status 0 env MPICC=other make -C "$copy"
expect "build .*mpi with \[$scratch/tools/mpicc-a\] and \[$scratch/tools\]"
status 0 "$copy/configure" MPICC="$scratch/tools/mpicc-b" LIBCLANG_PATH="$scratch/tools" "$scratch/gap"
status 0 make -C "$copy"
expect "clean .* mpi-sys"
expect "build .*mpi with \[$scratch/tools/mpicc-b\]"
status 1 "$copy/configure" --with-mpi MPICC=missing-mpicc "$scratch/gap"
expect "found no missing-mpicc"
status 1 "$copy/configure" --with-mpi MPICC="$scratch/tools/mpicc-a" LIBCLANG_PATH="$scratch/gap" "$scratch/gap"
expect "found no libclang in $scratch/gap"
echo "It builds as it is configured."
