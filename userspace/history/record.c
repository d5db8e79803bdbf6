// SPDX-License-Identifier: GPL-2.0
/* Documentation/recommend.rst has the format. A change needs a new version. */
#include <endian.h>
#include <stddef.h>
#include <string.h>
#include <zlib.h>

#include "base/numbers.h"
#include "ladder.h"
#include "record.h"

#define AT(field) offsetof(struct history_period, field)

static const size_t fields[] = {
	AT(start_ns),
	AT(end_ns),
	AT(watched_ns),
	AT(span_ns),
	AT(stack_bytes),
	AT(unfound_bytes),
	AT(peaks[HISTORY_USED]),
	AT(peaks[HISTORY_STAYING]),
	AT(peaks[HISTORY_PINNED]),
	AT(peaks[HISTORY_PINNED_BOUND]),
	AT(peaks[HISTORY_BACKED]),
	AT(peaks[HISTORY_CACHE]),
	AT(peaks[HISTORY_SLAB]),
	AT(present.high_bytes),
	AT(present.max_bytes),
	AT(present.used_bytes),
	AT(present.swapped_bytes),
	AT(present.miss_ns),
};

static uint8_t *put(uint8_t *to, uint64_t number)
{
	for (; number >= 0x80; number >>= 7)
		*to++ = number | 0x80;
	*to++ = number;
	return to;
}

size_t record_encode(const struct history_period *period,
		     uint8_t bytes[RECORD_MAX_BYTES])
{
	uint8_t *to = bytes;
	uint32_t check;

	for (size_t i = 0; i < ARRAY_SIZE(fields); i++) {
		uint64_t number;

		memcpy(&number, (const char *)period + fields[i],
		       sizeof(number));
		to = put(to, number);
	}
	to = put(to, period->present.swap);
	for (int column = 0; column < HISTORY_COLUMNS; column++) {
		const uint32_t *units = period->ladders[column].units;
		uint32_t last = 0;

		for (int rung = HISTORY_RUNGS; rung--; last = units[rung])
			to = put(to, units[rung] - last);
	}
	check = htole32(crc32_z(0, bytes, to - bytes));
	memcpy(to, &check, sizeof(check));
	return to + sizeof(check) - bytes;
}

struct cursor {
	const uint8_t *at;
	const uint8_t *end;
	bool bad;
};

static uint64_t get(struct cursor *from, uint64_t most)
{
	uint64_t number = 0;

	for (int shift = 0; shift < 64 && from->at < from->end; shift += 7) {
		number |= (uint64_t)(*from->at & 0x7f) << shift;
		if (*from->at++ < 0x80) {
			from->bad |= number > most;
			return min_u64(number, most);
		}
	}
	from->bad = true;
	return 0;
}

bool record_decode(const uint8_t *bytes, size_t size,
		   struct history_period *period)
{
	struct cursor from = { .at = bytes };
	uint32_t check;

	if (size < sizeof(check))
		return false;
	from.end = bytes + size - sizeof(check);
	memcpy(&check, from.end, sizeof(check));
	if (le32toh(check) != crc32_z(0, bytes, from.end - bytes))
		return false;
	for (size_t i = 0; i < ARRAY_SIZE(fields); i++) {
		uint64_t number = get(&from, UINT64_MAX);

		memcpy((char *)period + fields[i], &number, sizeof(number));
	}
	period->present.swap = get(&from, PATHMM_NO_SWAPPINESS);
	for (int column = 0; column < HISTORY_COLUMNS; column++) {
		uint32_t *units = period->ladders[column].units, last = 0;

		for (int rung = HISTORY_RUNGS; rung--; last = units[rung])
			units[rung] = last + get(&from, LADDER_ENDLESS - last);
	}
	return !from.bad && from.at == from.end &&
	       period->start_ns < period->end_ns &&
	       period->end_ns <= INT64_MAX &&
	       period->watched_ns <= period->end_ns - period->start_ns;
}
