/*
 * The transport. Every wait can be cancelled, and a cancel leaves the rings whole, because a frame
 * is published or consumed by one store. Nothing read from the sidecar is trusted.
 */
#include "postgres.h"

#include <fcntl.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

#include "miscadmin.h"
#include "port/atomics.h"
#include "storage/fd.h"
#include "utils/memutils.h"
#include "utils/wait_event.h"

#include "base/compat.h"
#include "base/settings.h"
#include "client/release.h"
#include "client/transport.h"
#include "client/wire.h"

#define PROTOCOL_MAGIC "LSIP"
#define RELEASE_BYTES 32
#define MAX_GREETING_TEXT 1024
#define MIN_RING_BYTES (256 * 1024)
#define MAX_RING_BYTES (16 * 1024 * 1024)

#define REQUESTS_WRITTEN 0
#define REQUESTS_READ 128
#define REPLIES_WRITTEN 256
#define REPLIES_READ 384
#define SIDECAR_ASLEEP 512
#define CLIENT_ASLEEP 640
#define REQUEST_ABANDONED 768
#define RINGS 4096

/* A spin catches a small query. Yielding catches a longer one, or a sidecar on this very core. */
#define SPIN_NS 20000
#define YIELD_NS 300000
#define MAX_SKIPS 128

#define NO_DEADLINE PG_INT64_MAX

#define COUNTER(link, at) ((uint64 *)((link)->shared + (at)))
#define FLAG(link, at) ((uint32 *)((link)->shared + (at)))

#define BREAK_LINK(link, failure, ...)                                                             \
    (lsi_fail(failure, LSI_UNREACHABLE, __VA_ARGS__), lsi_link_close(link), false)

static int64 now_ns(void) {
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * INT64CONST(1000000000) + now.tv_nsec;
}

static int64 deadline_after(int timeout_ms) {
    return timeout_ms == 0 ? NO_DEADLINE : now_ns() + timeout_ms * INT64CONST(1000000);
}

void lsi_link_close(LsiLink *link) {
    if (link->shared != NULL)
        munmap(link->shared, RINGS + 2 * link->ring_bytes);
    if (link->events != NULL)
        FreeWaitEventSet(link->events);
    if (link->has_socket) {
        close(link->socket);
        ReleaseExternalFD();
    }
    memset(link, 0, sizeof(*link));
}

/* An error here ends the wait for good, so the sidecar is told to drop the work. */
static void serve_interrupts(LsiLink *link) {
    if (!INTERRUPTS_PENDING_CONDITION())
        return;
    PG_TRY();
    { CHECK_FOR_INTERRUPTS(); }
    PG_CATCH();
    {
        if (link->shared != NULL)
            __atomic_store_n(COUNTER(link, REQUEST_ABANDONED), link->last_request,
                             __ATOMIC_RELEASE);
        PG_RE_THROW();
    }
    PG_END_TRY();
}

/* Sleeps until the socket is readable, the latch is set or the deadline passes. */
static bool block(LsiLink *link, int64 deadline, LsiFailure *failure) {
    long remaining_ms = -1;
    WaitEvent event;

    if (deadline != NO_DEADLINE) {
        remaining_ms = (deadline - now_ns() + 999999) / 1000000;
        if (remaining_ms <= 0) {
            (void)BREAK_LINK(link, failure, "it gave no answer within lsi.timeout");
            failure->timed_out = true;
            return false;
        }
    }
    if (WaitEventSetWait(link->events, remaining_ms, &event, 1, PG_WAIT_EXTENSION) == 1 &&
        (event.events & WL_LATCH_SET))
        ResetLatch(MyLatch);
    serve_interrupts(link);
    return true;
}

/* Returns how many bytes the socket had, up to length, or -1 if the sidecar is gone. */
static ssize_t take_bytes(LsiLink *link, char *into, size_t length) {
    ssize_t got = recv(link->socket, into, length, 0);

    if (got < 0 && (errno == EAGAIN || errno == EINTR))
        return 0;
    return got == 0 ? -1 : got;
}

static bool read_socket(LsiLink *link, void *into, size_t length, int64 deadline,
                        LsiFailure *failure) {
    for (size_t done = 0; done < length;) {
        ssize_t got = take_bytes(link, (char *)into + done, length - done);

        if (got < 0)
            return BREAK_LINK(link, failure, "it closed the connection during the handshake");
        if (got == 0 && !block(link, deadline, failure))
            return false;
        done += got;
    }
    return true;
}

static bool connect_to(pgsocket socket, const char *path) {
    struct sockaddr_un address = {.sun_family = AF_UNIX};

    strlcpy(address.sun_path, path, sizeof(address.sun_path));
    return connect(socket, (struct sockaddr *)&address, sizeof(address)) == 0;
}

/*
 * Either release's default stands for the other too, since the sidecar may be of the other release.
 * A failure leaves the errno of lsi.socket itself.
 */
static bool connect_to_sidecar(pgsocket socket) {
    if (connect_to(socket, lsi_socket_path))
        return true;

    int cause = errno;
    if (strcmp(lsi_socket_path, LSI_DEFAULT_SOCKET) == 0 && connect_to(socket, LSI_FORMER_SOCKET))
        return true;
    if (strcmp(lsi_socket_path, LSI_FORMER_SOCKET) == 0 && connect_to(socket, LSI_DEFAULT_SOCKET))
        return true;
    errno = cause;
    return false;
}

static bool connect_socket(LsiLink *link, LsiFailure *failure) {
    if (!AcquireExternalFD())
        return lsi_fail(failure, LSI_UNREACHABLE, "this backend has too many open files");
    link->socket = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (link->socket == PGINVALID_SOCKET) {
        lsi_fail(failure, LSI_UNREACHABLE, "could not create a socket: %m");
        ReleaseExternalFD();
        return false;
    }
    link->has_socket = true;
    if (!connect_to_sidecar(link->socket))
        return BREAK_LINK(link, failure, "could not connect to socket \"%s\": %m", lsi_socket_path);

    link->events = lsi_create_wait_set(3);
    AddWaitEventToSet(link->events, WL_LATCH_SET, PGINVALID_SOCKET, MyLatch, NULL);
    AddWaitEventToSet(link->events, WL_SOCKET_READABLE, link->socket, NULL, NULL);
    if (IsUnderPostmaster)
        AddWaitEventToSet(link->events, WL_EXIT_ON_PM_DEATH, PGINVALID_SOCKET, NULL, NULL);
    return true;
}

static bool map_rings(LsiLink *link, const char *path, uint32 ring_bytes, LsiFailure *failure) {
    size_t bytes = RINGS + 2 * (size_t)ring_bytes;
    struct stat status;
    void *shared = MAP_FAILED;

    if (ring_bytes < MIN_RING_BYTES || ring_bytes > MAX_RING_BYTES ||
        (ring_bytes & (ring_bytes - 1)) != 0)
        return BREAK_LINK(link, failure, "it offered rings of %u bytes", ring_bytes);

    int file = BasicOpenFile(path, O_RDWR | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
    if (file < 0)
        return BREAK_LINK(link, failure,
                          "could not open its shared memory (%m); it must run under the "
                          "server's account");
    if (fstat(file, &status) == 0 && S_ISREG(status.st_mode) && status.st_size == bytes)
        shared = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    close(file);
    if (shared == MAP_FAILED)
        return BREAK_LINK(link, failure, "could not map %zu bytes of its shared memory", bytes);
    link->shared = shared;
    link->ring_bytes = ring_bytes;
    return true;
}

bool lsi_link_open(LsiLink *link, LsiFailure *failure) {
    struct {
        char magic[4];
        uint32 version;
        char release[RELEASE_BYTES];
    } hello = {.version = LSI_PROTOCOL_VERSION, .release = LSI_RELEASE};
    struct {
        char magic[4];
        uint32 version, status, ring_bytes, text_bytes;
    } greeting;
    char text[MAX_GREETING_TEXT + 1] = {0};
    int64 deadline = deadline_after(lsi_timeout_ms);

    lsi_link_close(link);
    if (!lsi_sql_objects_fit(failure) || !connect_socket(link, failure))
        return false;

    /* A failed send shows as a refusal or a closed socket in the read that follows. */
    memcpy(hello.magic, PROTOCOL_MAGIC, sizeof(hello.magic));
    (void)send(link->socket, &hello, sizeof(hello), MSG_NOSIGNAL);
    if (!read_socket(link, &greeting, sizeof(greeting), deadline, failure))
        return false;
    if (memcmp(greeting.magic, PROTOCOL_MAGIC, sizeof(greeting.magic)) != 0 ||
        greeting.text_bytes > MAX_GREETING_TEXT)
        return BREAK_LINK(link, failure, "another program listens on \"%s\"", lsi_socket_path);
    if (!read_socket(link, text, greeting.text_bytes, deadline, failure))
        return false;
    if (greeting.version != LSI_PROTOCOL_VERSION) {
        lsi_link_close(link);
        return lsi_fail_on_protocol(failure, lsi_printable(text, greeting.text_bytes),
                                    greeting.version);
    }
    if (greeting.status != 0)
        return BREAK_LINK(link, failure, "it refused the connection: %s",
                          lsi_printable(text, greeting.text_bytes));
    if (!map_rings(link, text, greeting.ring_bytes, failure))
        return false;
    (void)send(link->socket, "", 1, MSG_NOSIGNAL);
    return true;
}

/* Raises one of our counters, and wakes the sidecar if it sleeps. */
static void publish(LsiLink *link, int counter, uint64 value) {
    __atomic_store_n(COUNTER(link, counter), value, __ATOMIC_SEQ_CST);
    if (__atomic_load_n(FLAG(link, SIDECAR_ASLEEP), __ATOMIC_SEQ_CST) != 0)
        (void)send(link->socket, "", 1, MSG_NOSIGNAL);
}

static uint64 unread_bytes(LsiLink *link) {
    return __atomic_load_n(COUNTER(link, REPLIES_WRITTEN), __ATOMIC_SEQ_CST) - link->read;
}

static bool has_room(LsiLink *link, uint32 length) {
    uint64 used = link->written - __atomic_load_n(COUNTER(link, REQUESTS_READ), __ATOMIC_SEQ_CST);

    return used <= link->ring_bytes - length;
}

static bool can_go_on(LsiLink *link, uint32 room) {
    return unread_bytes(link) != 0 || (room != 0 && has_room(link, room));
}

static bool worth_a_try(LsiBackoff *backoff) {
    if (backoff->skips == 0)
        return true;
    backoff->skips--;
    return false;
}

/* One failure is forgiven. Each further one quadruples the tries that are left out. */
static bool record(LsiBackoff *backoff, bool paid) {
    backoff->skips = paid ? 0 : backoff->penalty;
    backoff->penalty = paid ? backoff->penalty / 4 : Min(MAX_SKIPS, Max(2, 4 * backoff->penalty));
    return paid;
}

static bool spin(LsiLink *link, uint32 room) {
    int64 stop = now_ns() + SPIN_NS;

    do {
        for (int look = 0; look < 16; look++) {
            if (can_go_on(link, room))
                return record(&link->spinning, true);
            pg_spin_delay();
        }
    } while (now_ns() < stop);
    return record(&link->spinning, false);
}

static bool yield(LsiLink *link, uint32 room) {
    int64 stop = now_ns() + YIELD_NS;
    bool arrived, in_time;

    do {
        sched_yield();
        arrived = can_go_on(link, room);
        in_time = now_ns() < stop;
    } while (in_time && !arrived);

    /* Coming back late means that the cores are busy, and a sleeper would have been run sooner. */
    record(&link->yielding, in_time);
    return arrived;
}

/* Waits for a reply or, if room is not 0, for that much room in the request ring. */
static bool await(LsiLink *link, uint32 room, int timeout_ms, LsiFailure *failure) {
    if (can_go_on(link, room) || (worth_a_try(&link->spinning) && spin(link, room)) ||
        (worth_a_try(&link->yielding) && yield(link, room)))
        return true;

    int64 deadline = deadline_after(timeout_ms);
    __atomic_store_n(FLAG(link, CLIENT_ASLEEP), 1, __ATOMIC_SEQ_CST);
    while (!can_go_on(link, room)) {
        char wake_ups[64];

        if (!block(link, deadline, failure))
            return false;
        if (take_bytes(link, wake_ups, sizeof(wake_ups)) < 0 && !can_go_on(link, room))
            return BREAK_LINK(link, failure, "it closed the connection");
    }
    __atomic_store_n(FLAG(link, CLIENT_ASLEEP), 0, __ATOMIC_RELAXED);
    return true;
}

static void put_frame(LsiLink *link, const char *frame, uint32 length) {
    char *ring = link->shared + RINGS;
    uint64 at = link->written & (link->ring_bytes - 1);
    uint64 first = Min(length, link->ring_bytes - at);

    memcpy(ring + at, frame, first);
    memcpy(ring, frame + first, length - first);
    link->written += length;
    publish(link, REQUESTS_WRITTEN, link->written);
}

/* Consumes the frame at the head of the reply ring, into frame unless that is NULL. */
static bool take_frame(LsiLink *link, StringInfo frame, LsiFailure *failure) {
    const char *ring = link->shared + RINGS + link->ring_bytes;
    uint64 unread = unread_bytes(link);
    uint64 at = link->read & (link->ring_bytes - 1);
    uint32 length = *(const volatile uint32 *)(ring + at);

    if (unread > link->ring_bytes || length > unread || length % 8 != 0 ||
        length < LSI_FRAME_HEADER_BYTES || length > LSI_MAX_FRAME_BYTES)
        return BREAK_LINK(link, failure, "it sent a malformed frame");
    if (frame != NULL) {
        uint64 first = Min(length, link->ring_bytes - at);

        frame->len = 0;
        enlargeStringInfo(frame, length);
        memcpy(frame->data, ring + at, first);
        memcpy(frame->data + first, ring, length - first);
        frame->len = length;
    }
    link->read += length;

    /* With room for any frame the sidecar cannot be waiting for more, so it is left asleep. */
    if (unread + LSI_MAX_FRAME_BYTES > link->ring_bytes)
        publish(link, REPLIES_READ, link->read);
    else
        __atomic_store_n(COUNTER(link, REPLIES_READ), link->read, __ATOMIC_RELEASE);
    return true;
}

bool lsi_link_send(LsiLink *link, const StringInfoData *frame, LsiFailure *failure) {
    while (!has_room(link, frame->len)) {
        CHECK_FOR_INTERRUPTS();
        if (!await(link, frame->len, lsi_timeout_ms, failure))
            return false;
        if (unread_bytes(link) != 0 && !take_frame(link, NULL, failure))
            return false;
    }
    put_frame(link, frame->data, frame->len);
    return true;
}

void lsi_link_offer(LsiLink *link, const char *frame, uint32 length) {
    if (has_room(link, length))
        put_frame(link, frame, length);
}

bool lsi_link_receive(LsiLink *link, StringInfo frame, int timeout_ms, LsiFailure *failure) {
    return await(link, 0, timeout_ms, failure) && take_frame(link, frame, failure);
}
