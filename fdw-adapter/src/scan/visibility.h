/* Reads a table's visibility map in bulk. It holds pins, and no locks. */
#ifndef LSI_SCAN_VISIBILITY_H
#define LSI_SCAN_VISIBILITY_H

#include "storage/buf.h"
#include "utils/relcache.h"

#include "base/compat.h"

#define LSI_MAP_PINS 32

typedef struct LsiMapPin {
    Buffer buffer;
    uint32 map_page;
    const uint8 *bits; /* NULL if the map has no such page */
} LsiMapPin;

typedef struct LsiVisibility {
    Relation table;
    uint32 pinned; /* a bit for each of pins that is in use */
    LsiMapPin pins[LSI_MAP_PINS];
} LsiVisibility;

/* Beginning forgets any earlier pins, which after an error the resource owner has released. */
extern void lsi_visibility_begin(LsiVisibility *map, Relation table);
extern void lsi_visibility_end(LsiVisibility *map);

/* Says for each row whether its page is all-visible, and returns how many are. */
extern int lsi_visibility_look_up(LsiVisibility *map, const uint64 *rows, int count, bool *visible);
extern bool lsi_visibility_is_whole(LsiVisibility *map);

static inline int lsi_map_pin_of(BlockNumber block) {
    return block / LSI_HEAP_BLOCKS_PER_MAP_PAGE % LSI_MAP_PINS;
}

#endif
