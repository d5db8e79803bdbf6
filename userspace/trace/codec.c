// SPDX-License-Identifier: GPL-2.0
#include "codec.h"

#include "core/sample.h"

#define MAX_VARINT_BYTES 10
#define RECORD_FIELDS 12

/* Where the numbers of a structure end and its strings begin. */
#define LAYOUT(type, first_string)                                 \
	{                                                          \
		offsetof(struct type, first_string) / sizeof(u64), \
			(sizeof(struct type) -                     \
			 offsetof(struct type, first_string)) /    \
				sizeof(char *)                     \
	}

static const struct field_counts {
	u32 numbers;
	u32 strings;
} field_counts[NR_TRACE_TYPES] = {
	[TRACE_INFO] = LAYOUT(trace_info, version),
	[TRACE_CGROUP] = LAYOUT(trace_cgroup, path),
	[TRACE_MAPPING] = LAYOUT(trace_mapping, path),
	[TRACE_USAGE] = { sizeof(struct trace_usage) / sizeof(u64), 0 },
	[TRACE_FAULT] = { sizeof(struct trace_fault) / sizeof(u64), 0 },
	[TRACE_REGION] = LAYOUT(trace_region, name),
	[TRACE_PHASE] = LAYOUT(trace_phase, name),
};

#define FIELDS_OFFSET offsetof(struct trace_event, info)

static size_t number_offset(u64 i)
{
	return FIELDS_OFFSET + i * sizeof(u64);
}

static size_t string_offset(enum trace_type type, u64 i)
{
	return number_offset(field_counts[type].numbers) + i * sizeof(char *);
}

static void record_to_fields(const struct pathmm_trace_record *record,
			     u64 fields[RECORD_FIELDS])
{
	const u64 values[RECORD_FIELDS] = {
		record->type,	 record->flags, record->shift,	record->level,
		record->time_ns, record->id,	record->index,	record->address,
		record->pid,	 record->tid,	record->device, record->inode,
	};

	memcpy(fields, values, sizeof(values));
}

static struct pathmm_trace_record fields_to_record(const u64 *fields)
{
	return (struct pathmm_trace_record){
		.type = fields[0],
		.flags = fields[1],
		.shift = fields[2],
		.level = fields[3],
		.time_ns = fields[4],
		.id = fields[5],
		.index = fields[6],
		.address = fields[7],
		.pid = fields[8],
		.tid = fields[9],
		.device = fields[10],
		.inode = fields[11],
	};
}

void put_number(struct byte_buffer *buffer, u64 value)
{
	RESERVE(buffer->bytes, buffer->capacity,
		buffer->count + MAX_VARINT_BYTES);
	for (; value >= 0x80; value >>= 7)
		buffer->bytes[buffer->count++] = value | 0x80;
	buffer->bytes[buffer->count++] = value;
}

static void put_difference(struct byte_buffer *buffer, u64 difference)
{
	put_number(buffer, difference << 1 ^ -(difference >> 63));
}

static void put_bytes(struct byte_buffer *buffer, const void *bytes,
		      size_t count)
{
	RESERVE(buffer->bytes, buffer->capacity, buffer->count + count);
	memcpy(buffer->bytes + buffer->count, bytes, count);
	buffer->count += count;
}

static void put_fields(struct byte_buffer *buffer,
		       const struct trace_event *event)
{
	const struct field_counts *counts = &field_counts[event->type];
	const char *base = (const char *)event;

	put_number(buffer, counts->numbers);
	for (u32 i = 0; i < counts->numbers; i++) {
		u64 number;

		memcpy(&number, base + number_offset(i), sizeof(number));
		put_number(buffer, number);
	}
	put_number(buffer, counts->strings);
	for (u32 i = 0; i < counts->strings; i++) {
		const char *text;

		memcpy(&text, base + string_offset(event->type, i),
		       sizeof(text));
		if (text)
			put_bytes(buffer, text,
				  strnlen(text, MAX_STRING_BYTES));
		put_number(buffer, 0);
	}
}

static void put_records(struct byte_buffer *buffer,
			const struct trace_records *records)
{
	u64 before[RECORD_FIELDS] = { 0 }, fields[RECORD_FIELDS];

	put_number(buffer, records->count);
	for (size_t i = 0; i < records->count; i++) {
		u64 changed = 0;

		record_to_fields(&records->items[i], fields);
		for (u32 f = 0; f < RECORD_FIELDS; f++)
			changed |= (u64)(fields[f] != before[f]) << f;
		put_number(buffer, changed);
		for (u32 f = 0; f < RECORD_FIELDS; f++)
			if (changed >> f & 1)
				put_difference(buffer, fields[f] - before[f]);
		memcpy(before, fields, sizeof(before));
	}
}

static void put_pages(struct byte_buffer *buffer,
		      const struct trace_pages *pages)
{
	put_number(buffer, pages->count);
	for (size_t i = 0; i < pages->count; i++)
		put_difference(buffer, pages->numbers[i] -
					       (i ? pages->numbers[i - 1] : 0));
	for (size_t i = 0; i < pages->count; i++)
		put_number(buffer, pages->writes && pages->writes[i]);
}

void encode_event(struct byte_buffer *buffer, const struct trace_event *event)
{
	struct byte_buffer body = { 0 };

	put_number(&body, event->cgroup);
	put_number(&body, event->time_ns);
	if (event->type == TRACE_RECORDS)
		put_records(&body, &event->records);
	else if (event->type == TRACE_PAGES)
		put_pages(&body, &event->pages);
	else
		put_fields(&body, event);
	put_number(buffer, event->type);
	put_number(buffer, body.count);
	put_bytes(buffer, body.bytes, body.count);
	free(body.bytes);
}

static inline u64 take_number(struct cursor *cursor)
{
	u64 value = 0;

	for (u32 shift = 0; shift < 64 && cursor->next < cursor->end;
	     shift += 7) {
		u8 byte = *cursor->next++;

		value |= (u64)(byte & 0x7f) << shift;
		if (byte < 0x80)
			return value;
	}
	cursor->broken = true;
	return 0;
}

static inline u64 take_difference(struct cursor *cursor)
{
	u64 value = take_number(cursor);

	return value >> 1 ^ -(value & 1);
}

static size_t take_count(struct cursor *cursor, u64 most)
{
	u64 count = take_number(cursor);

	cursor->broken |= count > most;
	return cursor->broken ? 0 : count;
}

static const char *take_string(struct cursor *cursor)
{
	const u8 *text = cursor->next;
	const u8 *nul = memchr(text, 0, cursor->end - text);

	if (!nul || nul - text > MAX_STRING_BYTES) {
		cursor->broken = true;
		return "";
	}
	cursor->next = nul + 1;
	return (const char *)text;
}

static void take_fields(struct cursor *cursor, struct trace_event *event)
{
	const struct field_counts *known = &field_counts[event->type];
	size_t count = take_count(cursor, TRACE_BATCH);
	char *base = (char *)event;

	for (size_t i = 0; i < count; i++) {
		u64 number = take_number(cursor);

		if (i < known->numbers)
			memcpy(base + number_offset(i), &number,
			       sizeof(number));
	}
	count = take_count(cursor, TRACE_BATCH);
	for (size_t i = 0; i < known->strings; i++) {
		const char *text = i < count ? take_string(cursor) : "";

		memcpy(base + string_offset(event->type, i), &text,
		       sizeof(text));
	}
}

static size_t take_records(struct cursor *cursor,
			   struct pathmm_trace_record *records)
{
	size_t count = take_count(cursor, TRACE_BATCH);
	u64 fields[64] = { 0 };

	for (size_t i = 0; i < count; i++) {
		for (u64 changed = take_number(cursor); changed;
		     changed &= changed - 1)
			fields[__builtin_ctzll(changed)] +=
				take_difference(cursor);
		records[i] = fields_to_record(fields);
		cursor->broken |= records[i].shift > PMM_MAX_SHIFT;
	}
	return count;
}

static size_t take_pages(struct cursor *cursor, struct decode_space *space)
{
	size_t count = take_count(cursor, TRACE_BATCH);
	u64 page = 0;

	for (size_t i = 0; i < count; i++) {
		page += take_difference(cursor);
		space->numbers[i] = page;
	}
	for (size_t i = 0; i < count; i++)
		space->writes[i] = take_number(cursor) & 1;
	return count;
}

bool decode_event(struct cursor *block, struct decode_space *space,
		  struct trace_event *event)
{
	u64 type = take_number(block), bytes = take_number(block);
	struct cursor body = { .next = block->next };

	block->broken |= bytes > (u64)(block->end - block->next);
	if (block->broken)
		return false;
	block->next += bytes;
	body.end = block->next;
	if (!type || type >= NR_TRACE_TYPES)
		return false;

	memset(event, 0, sizeof(*event));
	event->type = type;
	event->cgroup = take_number(&body);
	event->time_ns = take_number(&body);
	if (type == TRACE_RECORDS)
		event->records = (struct trace_records){
			space->records, take_records(&body, space->records)
		};
	else if (type == TRACE_PAGES)
		event->pages = (struct trace_pages){ space->numbers,
						     space->writes,
						     take_pages(&body, space) };
	else
		take_fields(&body, event);
	block->broken = body.broken;
	return !body.broken;
}
