#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The test frame must not let a failure through.
# shellcheck disable=SC2317 # Functions are called through check.
. selftests/lib.sh

# totals EXPECTED SCRIPT_TEXT
totals() {
	printf '#!/bin/sh\n%b\n' "$2" >"$tmp/test.sh"
	chmod +x "$tmp/test.sh"
	equal "$(selftests/run_kselftest.sh "$tmp/test.sh" | tail -n 1)" "# Totals: $1"
}
check "results are counted" totals "pass:1 fail:1 skip:1" \
	'. selftests/lib.sh; check a true; check b false; ktap_skip c why; ktap_finish'
check "a skipped test" totals "pass:0 fail:0 skip:1" '. selftests/lib.sh; ktap_skip_all why'
check "a broken plan fails" totals "pass:1 fail:1 skip:0" 'echo 1..2; echo ok 1'
check "a missing plan fails" totals "pass:1 fail:1 skip:0" 'echo ok 1'
check "a bad status fails" totals "pass:1 fail:1 skip:0" 'echo 1..1; echo ok 1; exit 1'
check "silence fails" totals "pass:0 fail:1 skip:0" true
check "a hang fails" totals "pass:0 fail:1 skip:0" '# timeout: 1\nexec sleep 60'

guest() {
	selftests/vm/run --kernel 6.1 --no-module --swap none --cpus 1 "$@"
}
check "a guest's words and status come back" exits 3 "^a 'b'  c\$" \
	guest sh -c 'echo "$@"; exit 3' sh "a 'b'  c"
check "a warning fails a run that ends well" exits 125 'reported trouble' \
	guest 'echo "<4>WARNING: deliberate" >/dev/kmsg'
check "so does an end without the token" exits 125 'success token' guest poweroff -f
check "a terminal of no size gets the usual one" exits 0 '^24 80' script -qec \
	"stty rows 0 cols 0; selftests/vm/run --no-module --cpus 1 --tty stty size" /dev/null

# blames qemu|kernel REPORT BYTES
blames() {
	printf '[ 1.0] %s\r\n' "$2" "Code: 90 $3 41" "Code: <0f> 1f 44 00 00" >"$tmp/console"
	if selftests/vm/stale_text "$tmp/console"; then equal qemu "$1"; else equal kernel "$1"; fi
}
stall="rcu: INFO: rcu_preempt self-detected stall on CPU"
check "an int3 that is not in memory is QEMU's" blames qemu "Oops: int3: 0000" "0f <1f> 44"
check "one that is there is the kernel's" blames kernel "Oops: int3: 0000" "cc <1f> 44"
check "a stall on a patched no-op is QEMU's" blames qemu "$stall" "<0f> 1f 44 00 00"
check "one elsewhere is the kernel's" blames kernel "$stall" "f3 90 <8b> 03"
check "as is any other oops" blames kernel "BUG: kernel NULL pointer" "<0f> 1f 44 00 00"

# tries COUNT OUTPUT: how often a guest that always fails with OUTPUT is run.
tries() {
	: >"$tmp/tries"
	# shellcheck disable=SC2016
	selftests/vm/repeat "$tmp/guest.log" sh -c 'echo >>"$1"; printf "%b\n" "$2"; exit 125' \
		sh "$tmp/tries" "$2"
	equal "$? $(wc -l <"$tmp/tries")" "125 $1"
}
stale="run: QEMU seems to have run stale kernel text"
linked="[ 1.0] Modules linked in:"
check "the kernel's own crash is not repeated" tries 1 "$linked"
check "QEMU's is, twice" tries 3 "$linked pathmm(OE)\n$stale"
check "and five times at boot" tries 6 "$linked\n$stale"
check "but never after a failed test" tries 1 "  not ok 1 a\n$stale"

check "the linters' packages stay out of a guest" exits 1 'No such file' \
	guest ls -d /selftests/report/node_modules

# accelerators EXPECTED ACCEL: those that a stand-in for QEMU is asked for.
accelerators() {
	mkdir -p "$tmp/bin"
	printf '#!/bin/sh\necho "$@" >"%s"\n' "$tmp/asked" >"$tmp/bin/qemu-system-x86_64"
	chmod +x "$tmp/bin/qemu-system-x86_64"
	(PATH=$tmp/bin:$PATH ACCEL=$2 guest true 2>/dev/null)
	equal "$(grep -o -- '-accel [a-z]*' "$tmp/asked" | cut -d ' ' -f 2 | xargs)" "$1"
}
check "ACCEL=tcg keeps a guest off KVM" accelerators tcg tcg
check "ACCEL=kvm insists on it" accelerators kvm kvm
if grep -Eqw 'vmx|svm' /proc/cpuinfo && [ -w /dev/kvm ]; then
	check "KVM is used where the CPU has it" accelerators "kvm tcg" ''
else
	check "without the CPU's help, a guest is emulated" accelerators tcg ''
fi
cp "$tmp/bin/qemu-system-x86_64" "$tmp/bin/qemu-system-aarch64"
(PATH=$tmp/bin:$PATH ACCEL=tcg guest --kernel 6.12 --arch arm64 true 2>/dev/null)
check "an arm64 guest's CPUs take turns" exits 0 'accel tcg,thread=single' cat "$tmp/asked"
check "an unknown ACCEL is refused" exits 125 'takes kvm or tcg' env ACCEL=xen selftests/vm/run true
ktap_finish
