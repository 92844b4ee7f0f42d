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
#include "client/connection.h"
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

#define COUNTER(connection, at) ((uint64 *)((connection)->shared + (at)))
#define FLAG(connection, at) ((uint32 *)((connection)->shared + (at)))

#define BREAK_CONNECTION(connection, failure, ...)                                                 \
    (lsi_fail(failure, LSI_UNREACHABLE, __VA_ARGS__), lsi_connection_close(connection), false)

static int64 now_ns(void) {
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * INT64CONST(1000000000) + now.tv_nsec;
}

static int64 deadline_after(int timeout_ms) {
    return timeout_ms == 0 ? NO_DEADLINE : now_ns() + timeout_ms * INT64CONST(1000000);
}

void lsi_connection_close(LsiConnection *connection) {
    if (connection->shared != NULL)
        munmap(connection->shared, RINGS + 2 * connection->ring_bytes);
    if (connection->events != NULL)
        FreeWaitEventSet(connection->events);
    if (connection->has_socket) {
        close(connection->socket);
        ReleaseExternalFD();
    }
    memset(connection, 0, sizeof(*connection));
}

/* An error here ends the wait for good, so the sidecar is told to drop the work. */
static void serve_interrupts(LsiConnection *connection) {
    if (!INTERRUPTS_PENDING_CONDITION())
        return;
    PG_TRY();
    { CHECK_FOR_INTERRUPTS(); }
    PG_CATCH();
    {
        if (connection->shared != NULL)
            __atomic_store_n(COUNTER(connection, REQUEST_ABANDONED), connection->last_request,
                             __ATOMIC_RELEASE);
        PG_RE_THROW();
    }
    PG_END_TRY();
}

/* Sleeps until the socket is readable, the latch is set or the deadline passes. */
static bool block(LsiConnection *connection, int64 deadline, LsiFailure *failure) {
    long remaining_ms = -1;
    WaitEvent event;

    if (deadline != NO_DEADLINE) {
        remaining_ms = (deadline - now_ns() + 999999) / 1000000;
        if (remaining_ms <= 0) {
            (void)BREAK_CONNECTION(connection, failure, "it gave no answer within lsi.timeout");
            failure->timed_out = true;
            return false;
        }
    }
    if (WaitEventSetWait(connection->events, remaining_ms, &event, 1, PG_WAIT_EXTENSION) == 1 &&
        (event.events & WL_LATCH_SET))
        ResetLatch(MyLatch);
    serve_interrupts(connection);
    return true;
}

/* Returns how many bytes the socket had, up to length, or -1 if the sidecar is gone. */
static ssize_t take_bytes(LsiConnection *connection, char *into, size_t length) {
    ssize_t got = recv(connection->socket, into, length, 0);

    if (got < 0 && (errno == EAGAIN || errno == EINTR))
        return 0;
    return got == 0 ? -1 : got;
}

static bool read_socket(LsiConnection *connection, void *into, size_t length, int64 deadline,
                        LsiFailure *failure) {
    for (size_t done = 0; done < length;) {
        ssize_t got = take_bytes(connection, (char *)into + done, length - done);

        if (got < 0)
            return BREAK_CONNECTION(connection, failure,
                                    "it closed the connection during the handshake");
        if (got == 0 && !block(connection, deadline, failure))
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

static bool connect_socket(LsiConnection *connection, LsiFailure *failure) {
    if (!AcquireExternalFD())
        return lsi_fail(failure, LSI_UNREACHABLE, "this backend has too many open files");
    connection->socket = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (connection->socket == PGINVALID_SOCKET) {
        lsi_fail(failure, LSI_UNREACHABLE, "could not create a socket: %m");
        ReleaseExternalFD();
        return false;
    }
    connection->has_socket = true;
    if (!connect_to_sidecar(connection->socket))
        return BREAK_CONNECTION(connection, failure, "could not connect to socket \"%s\": %m",
                                lsi_socket_path);

    connection->events = lsi_create_wait_set(3);
    AddWaitEventToSet(connection->events, WL_LATCH_SET, PGINVALID_SOCKET, MyLatch, NULL);
    AddWaitEventToSet(connection->events, WL_SOCKET_READABLE, connection->socket, NULL, NULL);
    if (IsUnderPostmaster)
        AddWaitEventToSet(connection->events, WL_EXIT_ON_PM_DEATH, PGINVALID_SOCKET, NULL, NULL);
    return true;
}

static bool map_rings(LsiConnection *connection, const char *path, uint32 ring_bytes,
                      LsiFailure *failure) {
    size_t bytes = RINGS + 2 * (size_t)ring_bytes;
    struct stat status;
    void *shared = MAP_FAILED;

    if (ring_bytes < MIN_RING_BYTES || ring_bytes > MAX_RING_BYTES ||
        (ring_bytes & (ring_bytes - 1)) != 0)
        return BREAK_CONNECTION(connection, failure, "it offered rings of %u bytes", ring_bytes);

    int file = BasicOpenFile(path, O_RDWR | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
    if (file < 0)
        return BREAK_CONNECTION(connection, failure,
                                "could not open its shared memory (%m); it must run under the "
                                "server's account");
    if (fstat(file, &status) == 0 && S_ISREG(status.st_mode) && status.st_size == bytes)
        shared = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    close(file);
    if (shared == MAP_FAILED)
        return BREAK_CONNECTION(connection, failure, "could not map %zu bytes of its shared memory",
                                bytes);
    connection->shared = shared;
    connection->ring_bytes = ring_bytes;
    return true;
}

bool lsi_connection_open(LsiConnection *connection, LsiFailure *failure) {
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

    lsi_connection_close(connection);
    if (!lsi_sql_objects_fit(failure) || !connect_socket(connection, failure))
        return false;

    /* A failed send shows as a refusal or a closed socket in the read that follows. */
    memcpy(hello.magic, PROTOCOL_MAGIC, sizeof(hello.magic));
    (void)send(connection->socket, &hello, sizeof(hello), MSG_NOSIGNAL);
    if (!read_socket(connection, &greeting, sizeof(greeting), deadline, failure))
        return false;
    if (memcmp(greeting.magic, PROTOCOL_MAGIC, sizeof(greeting.magic)) != 0 ||
        greeting.text_bytes > MAX_GREETING_TEXT)
        return BREAK_CONNECTION(connection, failure, "another program listens on \"%s\"",
                                lsi_socket_path);
    if (!read_socket(connection, text, greeting.text_bytes, deadline, failure))
        return false;
    if (greeting.version != LSI_PROTOCOL_VERSION) {
        lsi_connection_close(connection);
        return lsi_fail_on_protocol(failure, lsi_printable(text, greeting.text_bytes),
                                    greeting.version);
    }
    if (greeting.status != 0)
        return BREAK_CONNECTION(connection, failure, "it refused the connection: %s",
                                lsi_printable(text, greeting.text_bytes));
    if (!map_rings(connection, text, greeting.ring_bytes, failure))
        return false;
    (void)send(connection->socket, "", 1, MSG_NOSIGNAL);
    return true;
}

/* Raises one of our counters, and wakes the sidecar if it sleeps. */
static void publish(LsiConnection *connection, int counter, uint64 value) {
    __atomic_store_n(COUNTER(connection, counter), value, __ATOMIC_SEQ_CST);
    if (__atomic_load_n(FLAG(connection, SIDECAR_ASLEEP), __ATOMIC_SEQ_CST) != 0)
        (void)send(connection->socket, "", 1, MSG_NOSIGNAL);
}

static uint64 unread_bytes(LsiConnection *connection) {
    return __atomic_load_n(COUNTER(connection, REPLIES_WRITTEN), __ATOMIC_SEQ_CST) -
           connection->read;
}

static bool has_room(LsiConnection *connection, uint32 length) {
    uint64 used =
        connection->written - __atomic_load_n(COUNTER(connection, REQUESTS_READ), __ATOMIC_SEQ_CST);

    return used <= connection->ring_bytes - length;
}

static bool is_ready(LsiConnection *connection, uint32 room) {
    return unread_bytes(connection) != 0 || (room != 0 && has_room(connection, room));
}

static bool should_try(LsiBackoff *backoff) {
    if (backoff->skips == 0)
        return true;
    backoff->skips--;
    return false;
}

/* After one failure the next wait tries again. Each further one quadruples the waits that do not.
 */
static bool record(LsiBackoff *backoff, bool paid) {
    backoff->skips = paid ? 0 : backoff->penalty;
    backoff->penalty = paid ? backoff->penalty / 4 : Min(MAX_SKIPS, Max(2, 4 * backoff->penalty));
    return paid;
}

static bool spin(LsiConnection *connection, uint32 room) {
    int64 stop = now_ns() + SPIN_NS;

    do {
        for (int look = 0; look < 16; look++) {
            if (is_ready(connection, room))
                return record(&connection->spinning, true);
            pg_spin_delay();
        }
    } while (now_ns() < stop);
    return record(&connection->spinning, false);
}

static bool yield(LsiConnection *connection, uint32 room) {
    int64 stop = now_ns() + YIELD_NS;
    bool arrived, in_time;

    do {
        sched_yield();
        arrived = is_ready(connection, room);
        in_time = now_ns() < stop;
    } while (in_time && !arrived);

    /* Coming back late means that the cores are busy, and a sleeper would have been run sooner. */
    record(&connection->yielding, in_time);
    return arrived;
}

/* Waits for a reply or, if room is not 0, for that much room in the request ring. */
static bool await(LsiConnection *connection, uint32 room, int timeout_ms, LsiFailure *failure) {
    if (is_ready(connection, room) ||
        (should_try(&connection->spinning) && spin(connection, room)) ||
        (should_try(&connection->yielding) && yield(connection, room)))
        return true;

    int64 deadline = deadline_after(timeout_ms);
    __atomic_store_n(FLAG(connection, CLIENT_ASLEEP), 1, __ATOMIC_SEQ_CST);
    while (!is_ready(connection, room)) {
        char wake_ups[64];

        if (!block(connection, deadline, failure))
            return false;
        if (take_bytes(connection, wake_ups, sizeof(wake_ups)) < 0 && !is_ready(connection, room))
            return BREAK_CONNECTION(connection, failure, "it closed the connection");
    }
    __atomic_store_n(FLAG(connection, CLIENT_ASLEEP), 0, __ATOMIC_RELAXED);
    return true;
}

static void put_frame(LsiConnection *connection, const char *frame, uint32 length) {
    char *ring = connection->shared + RINGS;
    uint64 at = connection->written & (connection->ring_bytes - 1);
    uint64 first = Min(length, connection->ring_bytes - at);

    Assert(length % 8 == 0 && length >= LSI_FRAME_HEADER_BYTES && length <= LSI_MAX_FRAME_BYTES);
    memcpy(ring + at, frame, first);
    memcpy(ring, frame + first, length - first);
    connection->written += length;
    publish(connection, REQUESTS_WRITTEN, connection->written);
}

/* Consumes the frame at the head of the reply ring, into frame unless that is NULL. */
static bool take_frame(LsiConnection *connection, StringInfo frame, LsiFailure *failure) {
    const char *ring = connection->shared + RINGS + connection->ring_bytes;
    uint64 unread = unread_bytes(connection);
    uint64 at = connection->read & (connection->ring_bytes - 1);
    uint32 length = *(const volatile uint32 *)(ring + at);

    if (unread > connection->ring_bytes || length > unread || length % 8 != 0 ||
        length < LSI_FRAME_HEADER_BYTES || length > LSI_MAX_FRAME_BYTES)
        return BREAK_CONNECTION(connection, failure, "it sent a malformed frame");
    if (frame != NULL) {
        uint64 first = Min(length, connection->ring_bytes - at);

        frame->len = 0;
        enlargeStringInfo(frame, length);
        memcpy(frame->data, ring + at, first);
        memcpy(frame->data + first, ring, length - first);
        frame->len = length;
    }
    connection->read += length;

    /* With room for any frame the sidecar cannot be waiting for more, so it is left asleep. */
    if (unread + LSI_MAX_FRAME_BYTES > connection->ring_bytes)
        publish(connection, REPLIES_READ, connection->read);
    else
        __atomic_store_n(COUNTER(connection, REPLIES_READ), connection->read, __ATOMIC_RELEASE);
    return true;
}

bool lsi_connection_send(LsiConnection *connection, const StringInfoData *frame,
                         LsiFailure *failure) {
    while (!has_room(connection, frame->len)) {
        CHECK_FOR_INTERRUPTS();
        if (!await(connection, frame->len, lsi_timeout_ms, failure))
            return false;
        if (unread_bytes(connection) != 0 && !take_frame(connection, NULL, failure))
            return false;
    }
    put_frame(connection, frame->data, frame->len);
    return true;
}

void lsi_connection_offer(LsiConnection *connection, const char *frame, uint32 length) {
    if (has_room(connection, length))
        put_frame(connection, frame, length);
}

bool lsi_connection_receive(LsiConnection *connection, StringInfo frame, int timeout_ms,
                            LsiFailure *failure) {
    return await(connection, 0, timeout_ms, failure) && take_frame(connection, frame, failure);
}
