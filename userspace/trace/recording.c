// SPDX-License-Identifier: GPL-2.0
/* Reads what "pathmm record" writes, up to the last whole block. */
#include <endian.h>
#include <zstd.h>

#include "codec.h"
#include "formats.h"

struct recording {
	ZSTD_DCtx *zstd;
	struct byte_buffer packed, block;
	struct cursor cursor;
	struct decode_space space;
	/* Of the present block, and of the next byte of input. */
	u64 block_offset, offset;
	bool finished;
};

bool recording_detect(const u8 *bytes, size_t count)
{
	return count && !memcmp(bytes, RECORDING_MAGIC,
				pmm_min(count, sizeof(RECORDING_MAGIC) - 1));
}

/* 1, 0 if the input ends first, or -1. */
static int take_bytes(struct trace_reader *reader, void *to, size_t count)
{
	struct recording *recording = reader->state;
	struct input *input = reader->input;

	for (size_t done = 0, part; done < count; done += part) {
		if (!input_want(input, 1))
			return -1;
		part = pmm_min(count - done, input_available(input));
		if (!part)
			return 0;
		memcpy((u8 *)to + done, input->next, part);
		input->next += part;
		recording->offset += part;
	}
	return 1;
}

static int start(struct trace_reader *reader)
{
	struct recording *recording = must_alloc(1, sizeof(*recording));
	struct recording_header header;
	int status;

	reader->state = recording;
	recording->zstd = ZSTD_createDCtx();
	status = take_bytes(reader, &header, sizeof(header));
	if (status <= 0)
		return status;
	if (!recording_detect((u8 *)&header, sizeof(header)))
		problem_set(reader->problem, "%s is not a recording",
			    reader->name);
	else if (le32toh(header.version) != RECORDING_VERSION)
		problem_set(
			reader->problem,
			"%s is a recording of version %u, and this pathmm reads %u; use a later release",
			reader->name, le32toh(header.version),
			RECORDING_VERSION);
	else if (!recording->zstd)
		problem_set(reader->problem, "out of memory");
	else
		return 1;
	return -1;
}

static int report_damage(struct trace_reader *reader)
{
	const struct recording *recording = reader->state;

	problem_set(
		reader->problem,
		"%s is damaged at byte %llu; \"head -c %llu\" keeps the part before",
		reader->name, recording->block_offset, recording->block_offset);
	return -1;
}

static int read_block(struct trace_reader *reader)
{
	struct recording *recording = reader->state;
	struct byte_buffer *packed = &recording->packed;
	struct byte_buffer *block = &recording->block;
	struct block_header header;
	int status;

	recording->block_offset = recording->offset;
	status = take_bytes(reader, &header, sizeof(header));
	if (status <= 0)
		return status;
	packed->count = le32toh(header.packed_bytes);
	block->count = le32toh(header.bytes);
	/* After a crash, a file system may leave zeroes at the end. */
	if (!packed->count && !block->count)
		return 0;
	if (!block->count || block->count > MAX_BLOCK_BYTES ||
	    packed->count > ZSTD_COMPRESSBOUND(block->count))
		return report_damage(reader);
	RESERVE(packed->bytes, packed->capacity, packed->count);
	RESERVE(block->bytes, block->capacity, block->count);
	status = take_bytes(reader, packed->bytes, packed->count);
	if (status <= 0)
		return status;
	if (ZSTD_decompressDCtx(recording->zstd, block->bytes, block->count,
				packed->bytes, packed->count) != block->count)
		return report_damage(reader);
	recording->cursor = (struct cursor){ block->bytes,
					     block->bytes + block->count,
					     false };
	return 1;
}

static int accept_event(struct trace_reader *reader,
			const struct trace_event *event)
{
	struct recording *recording = reader->state;

	if (event->type == TRACE_INFO) {
		if (pmm_popcount(event->info.page_bytes) != 1 ||
		    event->info.page_bytes > 1 << 30)
			return report_damage(reader);
		reader->page_shift = pmm_log2(event->info.page_bytes);
	}
	recording->finished = event->type == TRACE_END;
	return 1;
}

int recording_read(struct trace_reader *reader, struct trace_event *event)
{
	int status = reader->state ? 1 : start(reader);
	struct recording *recording = reader->state;
	struct cursor *cursor = &recording->cursor;

	while (status > 0) {
		if (cursor->broken)
			return report_damage(reader);
		if (cursor->next == cursor->end)
			status = read_block(reader);
		else if (decode_event(cursor, &recording->space, event))
			return accept_event(reader, event);
	}
	reader->cut_short = !recording->finished;
	return status;
}

void recording_close(struct trace_reader *reader)
{
	struct recording *recording = reader->state;

	ZSTD_freeDCtx(recording->zstd);
	free(recording->packed.bytes);
	free(recording->block.bytes);
}
