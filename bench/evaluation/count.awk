# Rewrites x86-64 assembly to count, as it runs, the floating-point operations in each lane:
# operation_counts[0] holds the multiplies and FMAs, and operation_counts[1] the additions and
# subtractions. The counting touches neither the flags nor the stack.
function count(slot,    code, bytes, lanes, counter) {
    code = $0
    sub(/#.*/, "", code)
    bytes = code ~ /%zmm/ ? 64 : code ~ /%ymm/ ? 32 : 16
    lanes = $1 ~ /pd$/ ? bytes / 8 : $1 ~ /ps$/ ? bytes / 4 : 1
    counter = ".Lcounts+" 8 * slot "(%rip)"
    print "\tmovq %rax, .Lsaved(%rip)\n\tmovq " counter ", %rax\n\tleaq " lanes "(%rax), %rax"
    print "\tmovq %rax, " counter "\n\tmovq .Lsaved(%rip), %rax"
}

{ print }
$1 ~ /^(v?mul|vfn?m(add|sub)[0-9]*)[ps][sd]$/ { count(0) }
$1 ~ /^v?(add|sub)[ps][sd]$/ { count(1) }

END {
    print "\t.bss\n\t.p2align 3\n\t.globl operation_counts"
    print "operation_counts:\n.Lcounts:\n\t.zero 16\n.Lsaved:\n\t.zero 8"
}
