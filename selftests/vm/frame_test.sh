#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The test frame must not let a failure through.
# timeout: 1200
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

waits_in_vain() {
	wait_until 60 true
	echo "still not"
	return 1
}
check "a wait ends on time, and says why, though its condition waits too" \
	exits 1 "still not" wait_until 0 waits_in_vain

guest() {
	selftests/vm/run --kernel 6.1 --no-module --swap none --cpus 1 "$@"
}
check "a guest's words and status come back, and the linters' packages stay out" exits 3 "^a 'b'  c\$" \
	guest sh -c '[ -e /selftests/report/node_modules ] || echo "$@"; exit 3' sh "a 'b'  c"
check "a warning fails a run that ends well" exits 125 'reported trouble' \
	guest 'echo "<4>WARNING: deliberate" >/dev/kmsg'
check "so does an end without the token" exits 125 'success token' guest poweroff -f
check "a terminal of no size gets the usual one" exits 0 '^24 80' script -qec \
	"stty rows 0 cols 0; selftests/vm/run --kernel 6.1 --no-module --cpus 1 --tty stty size" /dev/null

# The kernel announces a CPU that starts late.
# shellcheck disable=SC2016 # For the guest's shell.
check "the second CPU starts after the last device is placed" exits 0 '^virtio_blk Booting 0-1$' \
	guest --cpus 2 --swap 8M 'echo $(dmesg | grep -Eo "virtio_blk|Booting Node" | uniq |
		cut -d " " -f 1) $(cat /sys/devices/system/cpu/online)'

# accelerators EXPECTED ACCEL: those that a stand-in for QEMU is asked for.
accelerators() {
	printf '#!/bin/sh\necho "$@" >"%s"\n' "$tmp/asked" >"$tmp/qemu"
	chmod +x "$tmp/qemu"
	(QEMU=$tmp/qemu ACCEL=$2 guest true 2>/dev/null)
	equal "$(grep -o -- '-accel [a-z]*' "$tmp/asked" | cut -d ' ' -f 2 | xargs)" "$1"
}
check "ACCEL=tcg keeps a guest off KVM" accelerators tcg tcg
check "ACCEL=kvm insists on it" accelerators kvm kvm
if grep -Eqw 'vmx|svm' /proc/cpuinfo && [ -w /dev/kvm ]; then
	check "KVM is used where the CPU has it" accelerators "kvm tcg" ''
else
	check "without the CPU's help, a guest is emulated" accelerators tcg ''
fi

cat >"$tmp/hangs" <<-'END'
	#!/bin/sh
	. /selftests/lib.sh
	check "spins" sh -c 'echo "so far"; while :; do :; done'
END
chmod +x "$tmp/hangs"
guest --clock steady --timeout 300 --silence 3 --copy "$tmp/hangs:/hangs" \
	'sleep 301; echo slept; /hangs' >"$tmp/hung" 2>&1
check "a steady clock does not follow the host's" grep -qx slept "$tmp/hung"
check "a silent guest is ended" grep -q "was silent for 3 s" "$tmp/hung"
check "and tells its tasks" grep -q ' R in .*echo "so far"' "$tmp/hung"
check "and what its test had printed" grep -q '^# *so far$' "$tmp/hung"
check "an unknown ACCEL is refused" exits 125 'takes kvm or tcg' env ACCEL=xen selftests/vm/run true
ktap_finish
