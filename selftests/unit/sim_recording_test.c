// SPDX-License-Identifier: GPL-2.0
/* The recording format: whole, cut, damaged, from the future, and replayed. */
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "core.h"
#include "sim/curves.h"
#include "trace/codec.h"
#include "trace/writer.h"

#define BLOCKS 4
#define PER_BLOCK 3
#define RECORDS (BLOCKS * PER_BLOCK)

static struct pathmm_trace_record written[RECORDS];
static struct problem problem;
static char path[32];
static int file;

static struct trace_writer *begin(void)
{
	struct trace_writer *writer = trace_writer_open(path, &problem);

	assert_non_null(writer);
	trace_write(writer, &(struct trace_event){ .type = TRACE_INFO,
						   .info.page_bytes = 16384 });
	return writer;
}

static void write_records(struct trace_writer *writer,
			  const struct pathmm_trace_record *records,
			  size_t count)
{
	assert_true(
		trace_write(writer, &(struct trace_event){
					    .type = TRACE_RECORDS,
					    .records = { records, count } }));
}

/* Every field takes any value. Notes where each block ends. */
static off_t write_sample(off_t ends[BLOCKS])
{
	struct trace_writer *writer = begin();
	u64 seed = 1;

	for (size_t i = 0; i < sizeof(written); i++)
		((u8 *)written)[i] = random_below(&seed, 256);
	for (int i = 0; i < RECORDS; i++) {
		written[i].shift %= PMM_MAX_SHIFT + 1;
		written[i].reserved = 0;
	}
	for (int i = 0; i < BLOCKS; i++) {
		write_records(writer, written + i * PER_BLOCK, PER_BLOCK);
		trace_flush(writer);
		ends[i] = lseek(file, 0, SEEK_END);
	}
	assert_true(trace_writer_close(writer));
	return lseek(file, 0, SEEK_END);
}

struct reading {
	size_t records;
	bool failed, cut_short;
};

/* Whatever comes out must be what went in. */
static struct reading read_sample(void)
{
	struct trace_options options = { .format = TRACE_RECORDING };
	struct trace_reader *reader = trace_open(path, &options, &problem);
	struct reading reading = { 0 };
	struct trace_event event;
	int status;

	while ((status = trace_read(reader, &event)) > 0) {
		if (event.type != TRACE_RECORDS)
			continue;
		assert_int_equal(event.records.count, PER_BLOCK);
		assert_memory_equal(event.records.items,
				    written + reading.records,
				    PER_BLOCK * sizeof(*written));
		reading.records += PER_BLOCK;
	}
	reading.failed = status < 0;
	reading.cut_short = trace_cut_short(reader);
	trace_close(reader);
	return reading;
}

static void a_cut_anywhere_keeps_the_whole_blocks(void **state)
{
	off_t ends[BLOCKS], size = write_sample(ends);

	for (off_t length = size, blocks = BLOCKS; length >= 0; length--) {
		struct reading reading;

		blocks -= blocks && length < ends[blocks - 1];
		assert_int_equal(ftruncate(file, length), 0);
		reading = read_sample();
		assert_false(reading.failed);
		assert_int_equal(reading.records, blocks * PER_BLOCK);
		assert_int_equal(reading.cut_short, length < size);
	}
}

static void flip(off_t at)
{
	u8 byte;

	assert_int_equal(pread(file, &byte, 1, at), 1);
	byte ^= 1 << at % 8;
	assert_int_equal(pwrite(file, &byte, 1, at), 1);
}

static void damage_is_never_silent(void **state)
{
	off_t ends[BLOCKS], size = write_sample(ends);

	for (off_t at = 0; at < size; at += 3) {
		struct reading reading;

		flip(at);
		reading = read_sample();
		assert_true(reading.failed || reading.cut_short ||
			    reading.records == RECORDS);
		flip(at);
	}
	flip(offsetof(struct recording_header, version) + 1);
	assert_true(read_sample().failed);
	assert_non_null(strstr(problem.text, "use a later release"));
}

/* The bytes are spelled out from Documentation/trace-format.rst. */
static void later_types_and_fields_are_skipped(void **state)
{
	static const char bytes[] = "\x63\x02zz"
				    "\x09\x0e\x07\x08"
				    "\x02\xac\x02\x05"
				    "\x02sum\0no";
	struct cursor block = { .next = (u8 *)bytes,
				.end = (u8 *)bytes + sizeof(bytes) };
	static struct decode_space space;
	struct trace_event event;

	assert_false(decode_event(&block, &space, &event));
	assert_true(decode_event(&block, &space, &event));
	assert_int_equal(event.type, TRACE_PHASE);
	assert_int_equal(event.cgroup, 7);
	assert_int_equal(event.time_ns, 8);
	assert_int_equal(event.phase.pid, 300);
	assert_string_equal(event.phase.name, "sum");
	assert_ptr_equal(block.next, block.end);
}

static void touch(struct trace_writer *writer, u32 id, u8 shift, u8 flags)
{
	struct pathmm_trace_record record = { .type = PATHMM_TRACE_ACCESS,
					      .id = id,
					      .index = id << 8,
					      .flags = flags,
					      .shift = shift,
					      .level = 8 };

	write_records(writer, &record, 1);
}

struct outcome {
	u64 references, skipped, cold, curve_cold;
	u32 shift;
};

static struct outcome replay_with(struct replay_options options)
{
	struct replay *replay = replay_open(path, &options, &problem);
	struct curve_builder *builder = curve_builder_create(CURVE_LRU, 0);
	struct cache *cache =
		cache_create("lru", &replay->space.table, 9, &problem);
	struct replay_step step;
	struct miss_curve curve;
	struct outcome outcome;

	assert_int_equal(replay->page_bytes, 16384);
	while (replay_next(replay, &step) > 0) {
		cache_run(cache, step.refs, step.count);
		curve_builder_add(builder, &step);
	}
	curve = curve_builder_result(builder, CURVE_ALL);
	outcome = (struct outcome){ replay->references, replay->skipped,
				    cache->cold, curve.cold, replay->shift };
	free(curve.points);
	curve_builder_destroy(builder);
	cache_destroy(cache);
	replay_close(replay);
	return outcome;
}

static void a_number_reused_after_a_dropped_free_is_a_new_page(void **state)
{
	struct trace_writer *writer = begin();
	struct outcome outcome;

	touch(writer, 5, 0, PATHMM_TRACE_FIRST);
	touch(writer, 5, 0, 0);
	touch(writer, 5, 0, PATHMM_TRACE_FIRST);
	trace_writer_close(writer);
	outcome = replay_with((struct replay_options){ 0 });
	assert_int_equal(outcome.cold, 2);
	assert_int_equal(outcome.curve_cold, 2);
}

/* 32 references at shift 4, 160 at shift 3, and 400 at shift 2. */
static void only_a_short_coarse_start_is_skipped(void **state)
{
	struct trace_writer *writer = begin();
	struct outcome outcome;

	for (u32 i = 0; i < 122; i++)
		touch(writer, i % 4, i < 2 ? 4 : i < 22 ? 3 : 2, 0);
	trace_writer_close(writer);

	outcome = replay_with((struct replay_options){ 0 });
	assert_int_equal(outcome.shift, 4);
	assert_int_equal(outcome.references, 592);

	outcome = replay_with(
		(struct replay_options){ .skip_coarse_start = true });
	assert_int_equal(outcome.shift, 3);
	assert_int_equal(outcome.skipped, 32);
	assert_int_equal(outcome.references, 560);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_cut_anywhere_keeps_the_whole_blocks),
		cmocka_unit_test(damage_is_never_silent),
		cmocka_unit_test(later_types_and_fields_are_skipped),
		cmocka_unit_test(
			a_number_reused_after_a_dropped_free_is_a_new_page),
		cmocka_unit_test(only_a_short_coarse_start_is_skipped),
	};

	file = memfd_create("recording", 0);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", file);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
