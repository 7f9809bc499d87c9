#include "checkpoint/format.h"

todai_layout todai_checkpoint_layout(const todai_summary *summary)
{
    const uint64_t array = summary->entries * TODAI_WORD;
    todai_layout at;
    at.masses = TODAI_AT_NOTE + (summary->note_size / TODAI_WORD + 1) * TODAI_WORD;
    at.springs = at.masses + summary->masses * TODAI_WORD;
    at.baths = at.springs + summary->springs * TODAI_WORD;
    at.x = at.baths + 3 * summary->baths * TODAI_WORD;
    at.y = at.x + array;
    at.q = at.y + array;
    at.history = at.q + summary->has_q * array;
    at.values = at.history + summary->running * summary->history_arrays * array;
    at.crc = at.values + summary->running * summary->history_values * TODAI_WORD;
    at.size = at.crc + TODAI_WORD;
    return at;
}
