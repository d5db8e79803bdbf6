// SPDX-License-Identifier: GPL-2.0
/* libpathmm's parsers and arithmetic. The CLI's tests cover the rest. */
#include <errno.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "pathmm.h"

#define MIB (UINT64_C(1) << 20)
#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

static FILE *open_text(const char *text)
{
	return fmemopen((void *)text, strlen(text), "r");
}

static int try_curve(const char *text, struct pathmm_curve **curve)
{
	FILE *file = open_text(text);
	int err = pathmm_curve_parse(file, "text", curve);

	fclose(file);
	return err;
}

static struct pathmm_curve *curve_of(const char *text)
{
	struct pathmm_curve *curve = NULL;

	assert_int_equal(try_curve(text, &curve), 0);
	return curve;
}

static void sizes_in_every_spelling(void **state)
{
	static const struct {
		const char *text;
		uint64_t bytes;
	} cases[] = {
		{ "0", 0 },
		{ "4096B", 4096 },
		{ "96M", 96 * MIB },
		{ "96mb", 96 * MIB },
		{ " 64 KiB\r\n", 65536 },
		{ "1.5g", 1536 * MIB },
		{ ".25Ti", 262144 * MIB },
		{ "0.1K", 102 },
		{ "0.99999999999999999999999999K", 1023 },
		{ "18446744073709551615", UINT64_MAX },
	};
	uint64_t bytes;

	for (size_t i = 0; i < COUNT(cases); i++) {
		assert_int_equal(pathmm_parse_size(cases[i].text, &bytes), 0);
		assert_int_equal(bytes, cases[i].bytes);
	}
}

static void bad_sizes_are_refused(void **state)
{
	static const char *const malformed[] = { "",	"M",   ".",    "-1M",
						 "1.5", "1X",  "1MM",  "1e3",
						 "1iB", "1 2", "0x10", "1,5G" };
	static const char *const huge[] = {
		"18446744073709551616", "16777216T", "16E",
		"999999999999999999999999999999999999999999999K"
	};
	uint64_t bytes = 7;

	for (size_t i = 0; i < COUNT(malformed); i++)
		assert_int_equal(pathmm_parse_size(malformed[i], &bytes),
				 -EINVAL);
	for (size_t i = 0; i < COUNT(huge); i++)
		assert_int_equal(pathmm_parse_size(huge[i], &bytes), -ERANGE);
	assert_int_equal(bytes, 7);
}

static void printed_sizes_read_back(void **state)
{
	char text[PATHMM_SIZE_TEXT];
	uint64_t back;

	assert_string_equal(pathmm_format_size(1023, text), "1023 B");
	assert_string_equal(pathmm_format_size(MIB - 1, text), "1.00 MiB");
	assert_string_equal(pathmm_format_size(96 * MIB, text), "96.0 MiB");
	assert_string_equal(pathmm_format_size(UINT64_MAX, text), "16.0 EiB");
	for (uint64_t bytes = 1; bytes < UINT64_MAX / 4;
	     bytes += bytes / 7 + 1) {
		pathmm_format_size(bytes, text);
		assert_int_equal(pathmm_parse_size(text, &back), 0);
		assert_in_range(back, bytes - bytes / 190, bytes + bytes / 190);
	}
}

static void curves_skip_what_is_unknown(void **state)
{
	struct pathmm_curve *curve = curve_of(
		"\xef\xbb\xbf# version 1\r\n# colour deep blue\r\n#\r\n"
		"# Floor_Bytes 8 and a remark\r\n\r\n"
		"0\t90 60 30 4 new columns\r\n  100 0");

	assert_int_equal(curve->floor_bytes, 8);
	assert_int_equal(curve->page_bytes, 4096);
	assert_int_equal(curve->count, 2);
	assert_float_equal(pathmm_curve_at(curve, 50).anon, 30, 0);
	assert_float_equal(pathmm_curve_at(curve, 50).file, 15, 0);
	assert_float_equal(pathmm_curve_at(curve, 50).error, 2, 0);
	pathmm_curve_free(curve);
}

static void bad_curves_name_the_line(void **state)
{
	static const char *const cases[][2] = {
		{ "# version 1\n", "no rows" },
		{ "# version 2\n0 0\n", "upgrade" },
		{ "# window_ns soon\n0 0\n", "text:1:" },
		{ "0 5\n\n0 4\n", "text:3: sizes must ascend" },
		{ "0\n", "text:1:" },
		{ "0 nan\n", "text:1:" },
		{ "0 5\n9 -1\n", "text:2:" },
		{ "-1 5\n", "text:1:" },
		{ "18446744073709551616 5\n", "text:1:" },
	};
	struct pathmm_curve *curve;

	for (size_t i = 0; i < COUNT(cases); i++) {
		assert_true(try_curve(cases[i][0], &curve) < 0);
		assert_non_null(strstr(pathmm_error(), cases[i][1]));
	}
	assert_int_equal(pathmm_curve_load("/dev/zero", &curve), -EINVAL);
	assert_int_equal(pathmm_curve_load("/", &curve), -EISDIR);
}

/* 1000 misses of 1 ms each, falling in a line, beside 2 s of work. */
static void slowdown_matches_the_closed_form(void **state)
{
	struct pathmm_curve *curve =
		curve_of("# window_ns 8000000000\n# cpu_ns 2000000000\n"
			 "0 1000\n500 500\n1000 0\n");

	assert_float_equal(pathmm_curve_slowdown(curve, 600, 1e6), 0.2, 1e-6);
	assert_int_equal(pathmm_curve_size_for_slowdown(curve, 0.05, 1e6), 900);
	assert_int_equal(pathmm_curve_size_for_slowdown(curve, 0, 1e6), 1000);
	assert_int_equal(pathmm_curve_size_for_slowdown(curve, 0.5, 1e6), 0);
	curve->cpu_ns = 0;
	assert_int_equal(pathmm_curve_size_for_slowdown(curve, 0.05, 1e6), 600);
	pathmm_curve_free(curve);
}

/* Against a search of every size, on curves with cliffs, shelves and bumps. */
static void size_for_misses_is_the_least(void **state)
{
	struct pathmm_point points[12] = {};
	struct pathmm_curve curve = { .points = points };

	srand48(1);
	for (int round = 0; round < 2000; round++) {
		double wanted = (double)(lrand48() % 10) + 0.01;
		uint64_t size;

		curve.count = 1 + lrand48() % COUNT(points);
		for (size_t i = 0; i < curve.count; i++) {
			points[i].size =
				i ? points[i - 1].size + 1 + lrand48() % 40 : 0;
			points[i].misses = (double)(lrand48() % 12);
		}
		points[curve.count - 1].misses = 0;
		size = points[curve.count - 1].size;
		while (size && pathmm_curve_misses(&curve, size - 1) <= wanted)
			size--;
		assert_int_equal(pathmm_curve_size_for_misses(&curve, wanted),
				 size);
	}
}

static void stat_keeps_the_rest_of_a_line(void **state)
{
	FILE *file = open_text("path /a b/c\r\nrate 32\nbare\nmode sampled");
	struct pathmm_stat *stat;

	assert_int_equal(pathmm_stat_parse(file, "text", &stat), 0);
	assert_string_equal(pathmm_stat_text(stat, "path"), "/a b/c");
	assert_string_equal(pathmm_stat_text(stat, "bare"), "");
	assert_null(pathmm_stat_text(stat, "rat"));
	assert_int_equal(pathmm_stat_u64(stat, "rate"), 32);
	assert_int_equal(pathmm_stat_u64(stat, "mode"), 0);
	pathmm_stat_free(stat);
	fclose(file);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(sizes_in_every_spelling),
		cmocka_unit_test(bad_sizes_are_refused),
		cmocka_unit_test(printed_sizes_read_back),
		cmocka_unit_test(curves_skip_what_is_unknown),
		cmocka_unit_test(bad_curves_name_the_line),
		cmocka_unit_test(slowdown_matches_the_closed_form),
		cmocka_unit_test(size_for_misses_is_the_least),
		cmocka_unit_test(stat_keeps_the_rest_of_a_line),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
