/* PostgreSQL pins the map's pages for us. A call for each row would cost more than the row. */
#include "postgres.h"

#include "access/visibilitymap.h"
#include "port/pg_bitutils.h"
#include "storage/bufmgr.h"
#include "utils/rel.h"

#include "base/entry.h"
#include "scan/visibility.h"

#define BLOCKS_PER_BYTE (BITS_PER_BYTE / BITS_PER_HEAPBLOCK)
#define BLOCKS_PER_WORD (BLOCKS_PER_BYTE * 8)
#define ALL_VISIBLE_WORD (UINT64CONST(0x5555555555555555) * VISIBILITYMAP_ALL_VISIBLE)

void lsi_visibility_begin(LsiVisibility *map, Relation table) {
    map->table = table;
    map->pinned = 0;
}

void lsi_visibility_end(LsiVisibility *map) {
    for (; map->pinned != 0; map->pinned &= map->pinned - 1) {
        Buffer buffer = map->pins[pg_rightmost_one_pos32(map->pinned)].buffer;

        if (BufferIsValid(buffer))
            ReleaseBuffer(buffer);
    }
}

static pg_noinline const uint8 *pin_page(LsiVisibility *map, BlockNumber block) {
    LsiMapPin *pin = &map->pins[lsi_map_pin_of(block)];
    uint32 bit = 1U << lsi_map_pin_of(block);

    if (!(map->pinned & bit))
        pin->buffer = InvalidBuffer;
    pin->bits = NULL;
    map->pinned |= bit;
    visibilitymap_get_status(map->table, block, &pin->buffer);
    pin->map_page = block / LSI_HEAP_BLOCKS_PER_MAP_PAGE;
    if (BufferIsValid(pin->buffer))
        pin->bits = (const uint8 *)PageGetContents(BufferGetPage(pin->buffer));
    return pin->bits;
}

static inline const uint8 *bits_around(LsiVisibility *map, BlockNumber block) {
    const LsiMapPin *pin = &map->pins[lsi_map_pin_of(block)];

    return likely((map->pinned >> lsi_map_pin_of(block) & 1) && pin->bits != NULL &&
                  pin->map_page == block / LSI_HEAP_BLOCKS_PER_MAP_PAGE)
               ? pin->bits
               : pin_page(map, block);
}

static inline bool is_set(const uint8 *bits, uint32 place) {
    return bits[place / BLOCKS_PER_BYTE] >> (place % BLOCKS_PER_BYTE * BITS_PER_HEAPBLOCK) &
           VISIBILITYMAP_ALL_VISIBLE;
}

int lsi_visibility_look_up(LsiVisibility *map, const uint64 *rows, int count, bool *visible) {
    int found = 0;

    for (int i = 0; i < count; i++) {
        BlockNumber block = lsi_row_block(rows[i]);
        const uint8 *bits = bits_around(map, block);

        visible[i] = bits != NULL && is_set(bits, block % LSI_HEAP_BLOCKS_PER_MAP_PAGE);
        found += visible[i];
    }
    return found;
}

static bool all_set(const uint8 *bits, uint32 blocks) {
    const uint64 *words = (const uint64 *)bits;
    uint64 common = ALL_VISIBLE_WORD;
    bool rest = true;

    for (uint32 word = 0; word < blocks / BLOCKS_PER_WORD; word++)
        common &= words[word];
    for (uint32 place = blocks - blocks % BLOCKS_PER_WORD; place < blocks; place++)
        rest &= is_set(bits, place);
    return common == ALL_VISIBLE_WORD && rest;
}

bool lsi_visibility_is_whole(LsiVisibility *map) {
    uint64 blocks = RelationGetNumberOfBlocks(map->table);

    for (uint64 first = 0; first < blocks; first += LSI_HEAP_BLOCKS_PER_MAP_PAGE) {
        const uint8 *bits = bits_around(map, first);

        if (bits == NULL || !all_set(bits, Min(blocks - first, LSI_HEAP_BLOCKS_PER_MAP_PAGE)))
            return false;
    }
    return true;
}
