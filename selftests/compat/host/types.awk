# SPDX-License-Identifier: GPL-2.0
# Turns a release's list of types into a program that prints every value and layout.

function show(label, expression) {
	printf "printf(\"%s %%llu\\n\", (unsigned long long)(%s));\n", label, expression
}

BEGIN { print "int main(void) {" }

/^#/ { next }

$1 == "value" {
	for (i = 2; i <= NF; i++)
		show($i, $i)
	next
}

$1 == "fixed" { show($2 " size", "sizeof(struct " $2 ")") }

{
	for (i = 3; i <= NF; i++) {
		member = "((struct " $2 " *)0)->" $i
		show($2 "." $i " offset", "offsetof(struct " $2 ", " $i ")")
		show($2 "." $i " size", "sizeof(" member ")")
		show($2 "." $i " kind", "__builtin_classify_type(" member ")")
	}
}

END { print "}" }
