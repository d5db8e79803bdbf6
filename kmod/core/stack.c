// SPDX-License-Identifier: GPL-2.0
#include "stack.h"

static inline u32 words_for(u32 bits)
{
	return bits / 64 + 1;
}

static inline u64 bit_of(u32 position)
{
	return 1ULL << (position % 64);
}

size_t pmm_stack_bytes(u32 slots)
{
	size_t words = words_for(slots);

	return (2 * words + words_for(words)) * sizeof(u64) +
	       (words + 1) * sizeof(u32);
}

void pmm_stack_init(struct pmm_stack *stack, void *memory, u32 slots, u32 shift)
{
	u32 words = words_for(slots);

	memset(stack, 0, sizeof(*stack));
	stack->used = memory;
	stack->holes = stack->used + words;
	stack->hole_words = stack->holes + words;
	stack->tree = (u32 *)(stack->hole_words + words_for(words));
	stack->slots = slots;
	stack->shift = shift;
	stack->max_shift = shift;
}

/*
 * A word enters the tree only when the time line moves past it, so a push
 * costs constant time on average.
 */
static void close_word(struct pmm_stack *stack, u32 word)
{
	u32 node = word + 1;
	u32 sum = pmm_popcount(stack->used[word]);

	for (u32 span = 1; !(node & span); span <<= 1)
		sum += stack->tree[node - span];
	stack->tree[node] = sum;
}

static inline u32 push(struct pmm_stack *stack)
{
	u32 slot = stack->next++;

	stack->used[slot / 64] |= bit_of(slot);
	stack->nr_used++;
	if (slot % 64 == 63)
		close_word(stack, slot / 64);
	return slot;
}

static inline void vacate(struct pmm_stack *stack, u32 slot)
{
	u32 closed = stack->next / 64;

	stack->used[slot / 64] &= ~bit_of(slot);
	stack->nr_used--;
	for (u32 node = slot / 64 + 1; node <= closed; node += node & -node)
		stack->tree[node]--;
}

static inline u32 count_below(const struct pmm_stack *stack, u32 slot)
{
	u32 sum = pmm_popcount(stack->used[slot / 64] & (bit_of(slot) - 1));

	for (u32 node = slot / 64; node; node &= node - 1)
		sum += stack->tree[node];
	return sum;
}

u32 pmm_stack_below(const struct pmm_stack *stack, u32 slot)
{
	return count_below(stack, slot);
}

static void add_hole(struct pmm_stack *stack, u32 slot)
{
	stack->holes[slot / 64] |= bit_of(slot);
	stack->hole_words[slot / 64 / 64] |= bit_of(slot / 64);
	if (!stack->nr_holes++ || slot > stack->top_hole)
		stack->top_hole = slot;
}

static void remove_hole(struct pmm_stack *stack, u32 slot)
{
	u32 word = slot / 64;
	u32 group = word / 64;

	vacate(stack, slot);
	stack->holes[word] &= ~bit_of(slot);
	if (!stack->holes[word])
		stack->hole_words[group] &= ~bit_of(word);
	if (!--stack->nr_holes || slot != stack->top_hole)
		return;
	while (!stack->hole_words[group])
		group--;
	word = group * 64 + pmm_log2(stack->hole_words[group]);
	stack->top_hole = word * 64 + pmm_log2(stack->holes[word]);
}

/* The lowest set bit of @word, as a slot of word number @index. */
static inline u32 first_slot(u32 index, u64 word)
{
	return index * 64 + __builtin_ctzll(word);
}

static inline u32 shift_at(const struct pmm_stack *stack, u32 slot)
{
	u32 shift = stack->shift;

	while (shift < stack->max_shift && slot < stack->coarse_before[shift])
		shift++;
	return shift;
}

/* Counts what @part has, which is @stack or a subset, by @stack's weights. */
static inline u64 depth_in(const struct pmm_stack *part,
			   const struct pmm_stack *stack, u32 slot)
{
	u32 below = count_below(part, slot);
	u64 depth = (u64)(part->nr_used - below) << stack->shift;
	u32 oldest = shift_at(stack, slot);

	/* Each step back to a coarser rate doubles the weight once more. */
	for (u32 s = stack->shift; s < oldest; s++)
		depth +=
			(u64)(count_below(part, stack->coarse_before[s]) - below)
			<< s;
	return depth;
}

u64 pmm_stack_depth(const struct pmm_stack *stack, u32 slot)
{
	return depth_in(stack, stack, slot);
}

u64 pmm_stack_pages(const struct pmm_stack *stack)
{
	u64 pages = depth_in(stack, stack, 0);

	if (!stack->nr_holes)
		return pages;
	for (u32 i = 0; i <= stack->top_hole / 64; i++)
		for (u64 word = stack->holes[i]; word; word &= word - 1)
			pages -= 1ULL << shift_at(stack, first_slot(i, word));
	return pages;
}

struct pmm_reuse pmm_stack_touch(struct pmm_stack *stack, u32 *slot)
{
	struct pmm_reuse reuse = { .shift = stack->shift };
	u32 old = *slot;

	if (old == PMM_NO_SLOT) {
		if (stack->nr_holes)
			remove_hole(stack, stack->top_hole);
	} else {
		reuse.distance = depth_in(stack, stack, old);
		reuse.shift = shift_at(stack, old);
		if (stack->nr_holes && stack->top_hole > old) {
			/* Sizes that hit keep their free frame: it sinks. */
			remove_hole(stack, stack->top_hole);
			add_hole(stack, old);
		} else {
			vacate(stack, old);
		}
	}
	*slot = push(stack);
	return reuse;
}

void pmm_stack_free(struct pmm_stack *stack, u32 *slot)
{
	if (*slot != PMM_NO_SLOT)
		add_hole(stack, *slot);
	*slot = PMM_NO_SLOT;
}

void pmm_stack_forget(struct pmm_stack *stack, u32 *slot)
{
	if (*slot != PMM_NO_SLOT)
		vacate(stack, *slot);
	*slot = PMM_NO_SLOT;
}

static void catch_up(struct pmm_stack *subset, const struct pmm_stack *stack)
{
	for (u32 word = subset->next / 64; word < stack->next / 64; word++)
		close_word(subset, word);
	subset->next = stack->next;
}

void pmm_subset_add(struct pmm_stack *subset, const struct pmm_stack *stack,
		    u32 slot)
{
	catch_up(subset, stack);
	subset->used[slot / 64] |= bit_of(slot);
	subset->nr_used++;
	for (u32 node = slot / 64 + 1; node <= subset->next / 64;
	     node += node & -node)
		subset->tree[node]++;
}

bool pmm_subset_remove(struct pmm_stack *subset, u32 slot)
{
	if (slot == PMM_NO_SLOT || !(subset->used[slot / 64] & bit_of(slot)))
		return false;
	vacate(subset, slot);
	return true;
}

u64 pmm_subset_depth(struct pmm_stack *subset, const struct pmm_stack *stack,
		     u32 slot)
{
	if (slot == PMM_NO_SLOT || !subset->nr_used)
		return 0;
	catch_up(subset, stack);
	return depth_in(subset, stack, slot);
}

/* Holes have no address to hash, so the rate is halved by taking turns. */
static void halve_holes(struct pmm_stack *stack)
{
	bool drop = true;

	for (u32 i = 0; i < words_for(stack->next); i++) {
		for (u64 word = stack->holes[i]; word; word &= word - 1) {
			u32 slot = first_slot(i, word);

			if (shift_at(stack, slot) != stack->shift)
				continue;
			if (drop)
				remove_hole(stack, slot);
			drop = !drop;
		}
	}
}

void pmm_stack_set_shift(struct pmm_stack *stack, u32 shift)
{
	while (stack->shift > shift)
		stack->coarse_before[--stack->shift] = stack->next;
	while (stack->shift < shift) {
		halve_holes(stack);
		stack->shift++;
	}
	stack->max_shift = pmm_max(stack->max_shift, shift);
}

void pmm_stack_trim(struct pmm_stack *stack)
{
	/* A hole under the deepest page adds to no distance. */
	for (u32 i = 0; stack->nr_holes && i < words_for(stack->next); i++) {
		while (stack->used[i]) {
			u32 slot = first_slot(i, stack->used[i]);

			if (!(stack->holes[i] & bit_of(slot)))
				return;
			remove_hole(stack, slot);
		}
	}
}

void pmm_stack_repack(struct pmm_stack *to, const struct pmm_stack *from)
{
	for (u32 i = 0; i < from->nr_used; i++)
		push(to);
	for (u32 i = 0; i < words_for(from->next); i++)
		for (u64 word = from->holes[i]; word; word &= word - 1)
			add_hole(to, count_below(from, first_slot(i, word)));
	for (u32 i = 0; i < PMM_STACK_MARKS; i++)
		to->marks[i] = count_below(from, from->marks[i]);

	to->shift = from->shift;
	to->max_shift = from->shift;
	for (u32 s = from->shift; s < from->max_shift; s++) {
		to->coarse_before[s] =
			count_below(from, from->coarse_before[s]);
		if (to->coarse_before[s])
			to->max_shift = s + 1;
	}
}
