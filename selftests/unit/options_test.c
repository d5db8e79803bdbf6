// SPDX-License-Identifier: GPL-2.0
/* The line that is written to sysfs. */
#include "core.h"
#include "core/options.h"

static struct pmm_options options;
static const char *path;

static const char *parse(const char *text)
{
	static char line[256];

	memcpy(line, text, strlen(text));
	return pmm_parse_line(line, strlen(text), &options, &path);
}

static void defaults_are_those_of_the_paper(void **state)
{
	assert_null(parse("/db.slice\n"));
	assert_string_equal(path, "/db.slice");
	assert_false(options.full);
	assert_int_equal(options.pab, 2048);
	assert_int_equal(options.filter, 64);
	assert_int_equal(options.pal, 128);
}

static void the_path_is_the_rest_of_the_line(void **state)
{
	assert_null(parse("\xef\xbb\xbf Mode=FULL\tpab=0 /A b mode=x\r\n"));
	assert_string_equal(path, "/A b mode=x");
	assert_true(options.full);
	assert_int_equal(options.pab, 0);
}

static void each_mistake_is_named(void **state)
{
	static const char *const cases[][2] = {
		{ "", "path" },
		{ "mode=full", "path" },
		{ "db.slice", "begin with /" },
		{ "mode=fast /a", "sampled or full" },
		{ "huge=some /a", "auto, whole or split" },
		{ "pab= /a", "from 0 to 65536" },
		{ "pab=-1 /a", "from 0 to 65536" },
		{ "pab=18446744073709551617 /a", "from 0 to 65536" },
		{ "epochs=1 /a", "from 2 to 32" },
		{ "rate=12 /a", "power of two" },
		{ "mode=full rate=2 /a", "leave out rate" },
		{ "/a\n/b", "one line" },
	};

	for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
		const char *complaint = parse(cases[i][0]);

		assert_non_null(complaint);
		assert_non_null(strstr(complaint, cases[i][1]));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(defaults_are_those_of_the_paper),
		cmocka_unit_test(the_path_is_the_rest_of_the_line),
		cmocka_unit_test(each_mistake_is_named),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
