// SPDX-License-Identifier: GPL-2.0
/* A recording's events, which no mutation of a packed block would reach. */
#include <endian.h>
#include <zstd.h>

#include "replay.h"
#include "trace/codec.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	size_t room = ZSTD_compressBound(size), packed;
	struct {
		struct recording_header header;
		struct block_header block;
		uint8_t frame[];
	} *file = calloc(1, sizeof(*file) + room);

	memcpy(file->header.magic, RECORDING_MAGIC, sizeof(file->header.magic));
	file->header.version = htole32(RECORDING_VERSION);
	packed = ZSTD_compress(file->frame, room, data, size, 1);
	file->block = (struct block_header){ htole32(packed), htole32(size) };
	replay_bytes(file, sizeof(*file) + packed);
	free(file);
	return 0;
}
