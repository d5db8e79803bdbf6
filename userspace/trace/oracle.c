// SPDX-License-Identifier: GPL-2.0
/* libCacheSim's oracleGeneral. Each object is one page, whatever its size. */
#include <endian.h>
#include <stdint.h>

#include "formats.h"

/* Little-endian. */
struct oracle_record {
	u32 time;
	u64 id;
	u32 size;
	u64 next_access;
} __attribute__((packed));

/* The format has no signature, but a next access is "never" or modest. */
bool oracle_detect(const u8 *bytes, size_t count)
{
	const struct oracle_record *records = (const void *)bytes;

	count = pmm_min(count / sizeof(*records), 1024);
	for (size_t i = 0; i < count; i++) {
		s64 next = (s64)le64toh(records[i].next_access);

		if (next != INT64_MAX && (next < -2 || next > 1LL << 48))
			return false;
	}
	return count > 0;
}

int oracle_fill(struct trace_reader *reader)
{
	struct input *input = reader->input;
	const struct oracle_record *records;
	size_t count;

	if (!input_want(input, sizeof(*records)))
		return -1;
	records = (const void *)input->next;
	count = pmm_min(input_available(input) / sizeof(*records),
			TRACE_BATCH - reader->count);
	if (!count && input_available(input)) {
		problem_set(
			reader->problem,
			"%s: record %llu has only %zu of its 24 bytes; the file is cut short, or is not oracleGeneral",
			reader->name, reader->line + 1, input_available(input));
		return -1;
	}
	for (size_t i = 0; i < count; i++)
		reader->numbers[reader->count + i] = le64toh(records[i].id);
	memset(reader->writes + reader->count, 0, count);
	reader->count += count;
	reader->line += count;
	input->next += count * sizeof(*records);
	return count > 0;
}
