// SPDX-License-Identifier: GPL-2.0
/* Fills Redis or memcached with 1 KiB values, then asks for them with a skew. */
#include <err.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

#define VALUE_BYTES 1000
#define BATCH 50

static FILE *requests, *replies;
static bool redis;

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec + time.tv_nsec / 1e9;
}

static void connect_to(const char *path)
{
	static char buffers[2][2 * BATCH * VALUE_BYTES];
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int server = socket(AF_UNIX, SOCK_STREAM, 0);

	snprintf(address.sun_path, sizeof(address.sun_path), "%s", path);
	if (connect(server, (struct sockaddr *)&address, sizeof(address)))
		err(1, "cannot connect to %s", path);
	requests = fdopen(server, "w");
	replies = fdopen(dup(server), "r");
	setvbuf(requests, buffers[0], _IOFBF, sizeof(buffers[0]));
	setvbuf(replies, buffers[1], _IOFBF, sizeof(buffers[1]));
}

/* Sends what is pending, and reads so many @lines. */
static void await(int lines)
{
	char line[2 * VALUE_BYTES];

	fflush(requests);
	for (int i = 0; i < lines; i++)
		if (!fgets(line, sizeof(line), replies))
			errx(1, "the server has gone");
}

static void fill(long keys)
{
	char value[VALUE_BYTES + 1] = "";

	memset(value, 'v', VALUE_BYTES);
	for (long key = 0; key < keys; key++) {
		if (redis)
			fprintf(requests,
				"*3\r\n$3\r\nSET\r\n$8\r\n%08ld\r\n$%d\r\n%s\r\n",
				key, VALUE_BYTES, value);
		else
			fprintf(requests, "set %08ld 0 0 %d\r\n%s\r\n", key,
				VALUE_BYTES, value);
		if (key % BATCH == BATCH - 1)
			await(BATCH);
	}
}

int main(int argc, char **argv)
{
	long keys, asked = 0;
	double start;

	if (argc != 6)
		errx(2,
		     "usage: kvload redis|memcached SOCKET KEYS PER_SECOND SECONDS\n"
		     "After the filling it prints the number of requests so far.");
	redis = !strcmp(argv[1], "redis");
	keys = atol(argv[3]) / BATCH * BATCH;
	connect_to(argv[2]);
	fill(keys);
	setlinebuf(stdout);
	for (start = now(); now() < start + atof(argv[5]);) {
		fputs(redis ? "mget" : "get", requests);
		/* Half of the requests are for an eighth of the keys. */
		for (int i = 0; i < BATCH; i++)
			fprintf(requests, " %08ld",
				(long)(keys * pow(drand48(), 3)));
		fputs("\r\n", requests);
		await(2 * BATCH + 1);
		asked += BATCH;
		if (asked % (10 * BATCH) == 0)
			printf("%ld\n", asked);
		usleep(1e6 * fmax(start + asked / atof(argv[4]) - now(), 0));
	}
	return 0;
}
