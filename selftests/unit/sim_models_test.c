// SPDX-License-Identifier: GPL-2.0
/* Each policy against its definition, written naively on arrays. */
#include <math.h>

#include "sim.h"

/* Pages, the oldest first. */
struct queue {
	u32 pages[PAGES + 1];
	u32 count;
};

static bool has(const struct queue *queue, u32 page)
{
	for (u32 i = 0; i < queue->count; i++)
		if (queue->pages[i] == page)
			return true;
	return false;
}

static bool take(struct queue *queue, u32 page)
{
	u32 kept = 0, count = queue->count;

	for (u32 i = 0; i < count; i++)
		if (queue->pages[i] != page)
			queue->pages[kept++] = queue->pages[i];
	queue->count = kept;
	return kept < count;
}

static void put(struct queue *queue, u32 page)
{
	take(queue, page);
	queue->pages[queue->count++] = page;
}

static u32 pop(struct queue *queue)
{
	u32 page = queue->pages[0];

	assert_true(take(queue, page));
	return page;
}

struct model {
	u32 frames;
	struct queue resident;
	u32 counts[PAGES];
	/* LIRS. */
	struct queue stack, hot, cold;
	u32 previous;
	/* ARC, by its paper's names. */
	struct queue t1, t2, b1, b2;
	double p;
	/* SIEVE's hand, as a position. */
	u32 hand;
	/* 2Q and S3-FIFO. */
	struct queue small, main, ghosts;
	/* Linux: the log has each eviction, and NONE for each activation. */
	struct queue active, inactive;
	bool young[PAGES], referenced[PAGES], contested;
	u32 log[4 * LENGTH], logged;
};

static bool must_evict(const struct model *m, u32 page)
{
	return !has(&m->resident, page) && m->resident.count == m->frames;
}

static bool use(struct model *m, u32 page)
{
	bool hit = has(&m->resident, page);

	put(&m->resident, page);
	return hit;
}

static bool lru(struct model *m, u32 page)
{
	if (must_evict(m, page))
		pop(&m->resident);
	return use(m, page);
}

static bool mru(struct model *m, u32 page)
{
	if (must_evict(m, page))
		m->resident.count--;
	return use(m, page);
}

static bool fifo(struct model *m, u32 page)
{
	return has(&m->resident, page) || lru(m, page);
}

static bool second_chance(struct model *m, u32 page)
{
	while (must_evict(m, page) && m->counts[m->resident.pages[0]]) {
		m->counts[m->resident.pages[0]] = 0;
		put(&m->resident, m->resident.pages[0]);
	}
	m->counts[page] = 1;
	return fifo(m, page);
}

static bool lfu(struct model *m, u32 page)
{
	u32 victim = m->resident.pages[0];

	for (u32 i = 0; i < m->resident.count; i++)
		if (m->counts[m->resident.pages[i]] < m->counts[victim])
			victim = m->resident.pages[i];
	if (must_evict(m, page))
		take(&m->resident, victim);
	m->counts[page] = has(&m->resident, page) ? m->counts[page] + 1 : 1;
	return use(m, page);
}

static void prune(struct model *m)
{
	while (!has(&m->hot, m->stack.pages[0]))
		pop(&m->stack);
}

/* A quarter of the frames are for cold pages. */
static bool lirs(struct model *m, u32 page)
{
	u32 max_hot = m->frames - (m->frames / 4 ?: 1);
	bool hit = has(&m->hot, page) || has(&m->cold, page);
	bool stacked = has(&m->stack, page);

	if (hit && page == m->previous)
		return true;
	m->previous = page;
	if (!hit && m->hot.count + m->cold.count == m->frames)
		pop(&m->cold);
	put(&m->stack, page);
	take(&m->cold, page);
	put(stacked || m->hot.count < max_hot ? &m->hot : &m->cold, page);
	if (m->hot.count > max_hot) {
		u32 bottom = pop(&m->stack);

		take(&m->hot, bottom);
		put(&m->cold, bottom);
	}
	prune(m);
	return hit;
}

static void replace(struct model *m, u32 page)
{
	if (m->t1.count &&
	    (m->t1.count > m->p || (has(&m->b2, page) && m->t1.count == m->p)))
		put(&m->b1, pop(&m->t1));
	else
		put(&m->b2, pop(&m->t2));
}

static void arc_make_room(struct model *m, u32 page)
{
	u32 first = m->t1.count + m->b1.count;
	u32 all = first + m->t2.count + m->b2.count;

	if (m->t1.count == m->frames) {
		pop(&m->t1);
		return;
	}
	if (first == m->frames)
		pop(&m->b1);
	else if (all == 2 * m->frames)
		pop(&m->b2);
	if (all >= m->frames)
		replace(m, page);
}

static bool arc(struct model *m, u32 page)
{
	double b1 = m->b1.count, b2 = m->b2.count;
	bool hit = take(&m->t1, page) || take(&m->t2, page);

	if (has(&m->b1, page)) {
		m->p = fmin(m->p + fmax(b2 / b1, 1), m->frames);
		replace(m, page);
		take(&m->b1, page);
	} else if (has(&m->b2, page)) {
		m->p = fmax(m->p - fmax(b1 / b2, 1), 0);
		replace(m, page);
		take(&m->b2, page);
	} else if (!hit) {
		arc_make_room(m, page);
		put(&m->t1, page);
		return false;
	}
	put(&m->t2, page);
	return hit;
}

static bool sieve(struct model *m, u32 page)
{
	bool hit = has(&m->resident, page);

	for (; must_evict(m, page); m->hand %= m->resident.count) {
		u32 under_hand = m->resident.pages[m->hand];

		if (m->counts[under_hand])
			m->hand++;
		else
			take(&m->resident, under_hand);
		m->counts[under_hand] = 0;
	}
	m->counts[page] = hit;
	return fifo(m, page);
}

static bool is_full(const struct model *m)
{
	return m->small.count + m->main.count == m->frames;
}

static void leave_ghost(struct model *m, u32 page, u32 most)
{
	put(&m->ghosts, page);
	if (m->ghosts.count > most)
		pop(&m->ghosts);
}

static bool two_queues(struct model *m, u32 page)
{
	bool returns = take(&m->ghosts, page);

	if (has(&m->main, page))
		put(&m->main, page);
	if (has(&m->main, page) || has(&m->small, page))
		return true;
	if (is_full(m) && m->small.count > m->frames / 4)
		leave_ghost(m, pop(&m->small), m->frames / 2);
	else if (is_full(m))
		pop(&m->main);
	put(returns ? &m->main : &m->small, page);
	return false;
}

static void s3_make_room(struct model *m)
{
	bool from_small = m->small.count >= m->frames / 10;

	while (is_full(m) && from_small && m->small.count) {
		u32 page = pop(&m->small);

		if (m->counts[page] > 1)
			put(&m->main, page);
		else
			leave_ghost(m, page, m->frames * 9 / 10);
		m->counts[page] = 0;
	}
	while (is_full(m)) {
		u32 page = pop(&m->main);

		if (m->counts[page]--)
			put(&m->main, page);
	}
}

static bool s3_fifo(struct model *m, u32 page)
{
	bool returns = take(&m->ghosts, page);

	if (has(&m->main, page) || has(&m->small, page)) {
		m->counts[page] = pmm_min(m->counts[page] + 1, 3);
		return true;
	}
	s3_make_room(m);
	m->counts[page] = 0;
	put(returns ? &m->main : &m->small, page);
	return false;
}

#define NONE PAGES

static void make_active(struct model *m, u32 page)
{
	take(&m->inactive, page);
	put(&m->active, page);
	m->log[m->logged++] = NONE;
}

static void shrink_lists(struct model *m)
{
	while (m->active.count + m->inactive.count == m->frames) {
		u32 page;

		if (m->contested || m->inactive.count < m->active.count) {
			m->young[m->active.pages[0]] = false;
			put(&m->inactive, pop(&m->active));
			m->contested = false;
			continue;
		}
		page = pop(&m->inactive);
		if (!m->young[page])
			m->log[m->logged++] = page;
		else if (m->referenced[page])
			make_active(m, page);
		else
			put(&m->inactive, page);
		m->young[page] = false;
		m->referenced[page] = true;
	}
}

/* Returns whether the page was resident, and makes it so. */
static bool linux_fault(struct model *m, u32 page)
{
	if (has(&m->active, page) || has(&m->inactive, page))
		return true;
	shrink_lists(m);
	put(&m->inactive, page);
	m->referenced[page] = false;
	for (u32 since = 0; since < m->logged && since <= m->active.count;
	     since++)
		m->contested |= m->log[m->logged - 1 - since] == page;
	if (m->contested)
		make_active(m, page);
	return false;
}

static bool linux_mapped(struct model *m, u32 page)
{
	bool hit = linux_fault(m, page);

	m->young[page] = true;
	return hit;
}

static bool linux_read(struct model *m, u32 page)
{
	bool hit = linux_fault(m, page);
	bool second = m->referenced[page] && has(&m->inactive, page);

	if (second)
		make_active(m, page);
	m->referenced[page] = !second;
	return hit;
}

struct subject {
	const char *policy;
	bool (*model)(struct model *m, u32 page);
	/* The definition covers frees. */
	bool frees;
};

static void compare(const struct subject *subject, const struct trace *trace,
		    u32 frames)
{
	struct model model = { .frames = frames };
	bool hits[LENGTH];

	simulate(subject->policy, trace, frames, hits);
	for (u32 i = 0; i < LENGTH; i++) {
		struct page_ref ref = trace->refs[i];

		if (ref.flags & REF_FREE)
			take(&model.resident, ref.page);
		else if (subject->model(&model, ref.page) != hits[i])
			fail_msg("%u frames, reference %u", frames, i);
	}
}

static void follows_model(void **state)
{
	const struct subject *subject = *state;

	for (u32 seed = 0; seed < 40; seed++) {
		struct trace trace;

		mixed_trace(&trace, seed, subject->frees);
		compare(subject, &trace, 2 + seed % 30);
		page_table_destroy(&trace.table);
	}
}

/* Tries every victim at every fault. @held has a bit for each page. */
static u32 fewest_misses(const struct trace *trace, size_t at, u32 held,
			 u32 frames)
{
	u32 least = UINT32_MAX, bit;

	if (at == trace->length)
		return 0;
	bit = 1U << trace->refs[at].page;
	if (held & bit || pmm_popcount(held) < frames)
		return !(held & bit) +
		       fewest_misses(trace, at + 1, held | bit, frames);
	for (u32 rest = held; rest; rest &= rest - 1)
		least = pmm_min(least,
				fewest_misses(trace, at + 1,
					      held ^ (rest & -rest) ^ bit,
					      frames));
	return least + 1;
}

static void opt_equals_exhaustive_search(void **state)
{
	struct trace trace = { .length = 16 };

	table_of(&trace.table, 6);
	for (u64 round = 0, seed = 1; round < 24; round++) {
		u32 frames = 1 + round % 4;

		for (size_t i = 0; i < trace.length; i++)
			trace.refs[i].page = random_below(&seed, 6);
		assert_int_equal(simulate("opt", &trace, frames, NULL),
				 fewest_misses(&trace, 0, 0, frames));
	}
	page_table_destroy(&trace.table);
}

#define MODEL_TEST(policy, model, frees)                                       \
	{                                                                      \
		.name = policy " follows its definition",                      \
		.test_func = follows_model, .initial_state = &(struct subject) \
		{                                                              \
			policy, model, frees                                   \
		}                                                              \
	}

int main(void)
{
	const struct CMUnitTest tests[] = {
		MODEL_TEST("lru", lru, true),
		MODEL_TEST("mru", mru, true),
		MODEL_TEST("fifo", fifo, true),
		MODEL_TEST("clock", second_chance, true),
		MODEL_TEST("lfu", lfu, true),
		MODEL_TEST("lirs:cold=25", lirs, false),
		MODEL_TEST("arc", arc, false),
		MODEL_TEST("sieve", sieve, false),
		MODEL_TEST("2q", two_queues, false),
		MODEL_TEST("s3-fifo", s3_fifo, false),
		MODEL_TEST("linux", linux_mapped, false),
		MODEL_TEST("linux:mapped=0", linux_read, false),
		cmocka_unit_test(opt_equals_exhaustive_search),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
