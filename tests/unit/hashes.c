/* BLAKE3, Base58, and the encoding that a value is hashed in. */
#include "unit.h"

#include <gmp.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

static void ask_b3sum(const uint8_t *bytes, size_t length, uint8_t hash[SIRE_HASH_SIZE])
{
    int in = memfd_create("in", 0);
    int out = memfd_create("out", 0);
    ck_assert_int_eq(pwrite(in, bytes, length, 0), length);
    pid_t child = fork();
    if (child == 0) {
        dup2(in, STDIN_FILENO);
        dup2(out, STDOUT_FILENO);
        execlp("b3sum", "b3sum", "--raw", NULL);
        _exit(EXIT_FAILURE);
    }
    waitpid(child, NULL, 0);
    ck_assert_msg(pread(out, hash, SIRE_HASH_SIZE, 0) == SIRE_HASH_SIZE, "cannot run b3sum");
    close(in);
    close(out);
}

/* A block is 64 bytes and a chunk 1024; the tree grows a level at each power of two. */
START_TEST(blake3_agrees_with_b3sum_around_each_boundary)
{
    static const size_t edges[] = {1,     64,    128,   960,    1024,   1088, 2048,
                                   3072,  4096,  5120,  7168,   8192,   9216, 16384,
                                   17408, 31744, 32768, 102400, 1 << 20};
    static uint8_t bytes[(1 << 20) + 1];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)random_below(256);
    for (size_t i = 0; i < 3 * SIRE_COUNT(edges); i++) {
        size_t length = edges[i / 3] - 1 + i % 3;
        uint8_t ours[SIRE_HASH_SIZE];
        uint8_t theirs[SIRE_HASH_SIZE];
        sire_blake3(bytes, length, ours);
        ask_b3sum(bytes, length, theirs);
        ck_assert_msg(memcmp(ours, theirs, sizeof ours) == 0, "at length %zu", length);
    }
}
END_TEST

START_TEST(base58_agrees_with_gmp_and_keeps_leading_zeros)
{
    static const char gmp_digits[] = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuv";
    static const char bitcoin[] = "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz";
    mpz_t number;
    mpz_init(number);
    for (size_t zeros = 0; zeros <= SIRE_HASH_SIZE; zeros++) {
        uint8_t hash[SIRE_HASH_SIZE] = {0};
        char wanted[2 * SIRE_HASH_TEXT_SIZE] = {0};
        char got[SIRE_HASH_TEXT_SIZE];
        for (size_t i = zeros; i < SIRE_HASH_SIZE; i++)
            hash[i] = (uint8_t)(1 + random_below(255));
        memset(wanted, '0', zeros);
        mpz_import(number, SIRE_HASH_SIZE, 1, 1, 0, 0, hash);
        if (zeros < SIRE_HASH_SIZE)
            mpz_get_str(wanted + zeros, 58, number);
        for (char *digit = wanted; *digit; digit++)
            *digit = bitcoin[strcspn(gmp_digits, (char[]){*digit, '\0'})];
        sire_hash_text(hash, got);
        ck_assert_str_eq(got, wanted);
    }
    mpz_clear(number);
}
END_TEST

/* In an encoding, each digit is a word and each letter the byte that starts a kind. */
static const char kinds[] = "PLANBCRST";
static const struct {
    const char *value, *encoding;
} encodings[] = {
    {"0", "N0"},
    {"7", "N17"},
    {"18446744073709551617", "N211"},
    {"{5 2 0}", "L1512N0"},
    {"(1 2 3)", "A2N11N12N13"},
    {"{1 1 1}", "B0"},
    {"{0 3 0}", "C12"},
    {"{0 1 0}", "R0"},
    {"({0 3 0} 8 7)", "R2N17N18"},
    {"({0 3 0} 8)", "A1C12N18"},
    {"{1 2 [1 2]}", "S2N11N12"},
    {"{1 2 [2 1]}", "L1112R2N12N11"},
    {"({1 2 [1 2]} [7 8])", "T2N11N12N17N18"},
};

static void check_hash(sire_value value, const void *encoding, size_t length)
{
    uint8_t wanted[SIRE_HASH_SIZE];
    uint8_t got[SIRE_HASH_SIZE];
    sire_blake3(encoding, length, wanted);
    ck_assert(sire_hash(sire_pin(value), got));
    ck_assert_msg(memcmp(got, wanted, sizeof got) == 0, "of %s", value_text(value));
}

START_TEST(each_kind_has_its_encoding)
{
    uint8_t bytes[200] = {0};
    size_t length = 0;
    for (const char *c = encodings[_i].encoding; *c; c++) {
        const char *kind = strchr(kinds, *c);
        bytes[length] = (uint8_t)(kind ? kind - kinds : *c - '0');
        length += kind ? 1 : 8;
    }
    check_hash(value_from(encodings[_i].value), bytes, length);
}
END_TEST

START_TEST(a_bar_is_encoded_as_its_bytes)
{
    check_hash(sire_bar("a\0", 2), (uint8_t[]){4, 2, 0, 0, 0, 0, 0, 0, 0, 'a', 0}, 11);
}
END_TEST

START_TEST(a_pin_is_encoded_as_its_hash)
{
    uint8_t bytes[1 + SIRE_HASH_SIZE] = {0};
    ck_assert(sire_hash(sire_nat(7), bytes + 1));
    check_hash(value_from("<7>"), bytes, sizeof bytes);
}
END_TEST

START_TEST(an_encoding_of_exponential_size_is_refused)
{
    uint8_t hash[SIRE_HASH_SIZE];
    sire_value bare = sire_bar((char[100000]){0}, 100000);
    sire_value pinned = bare;
    for (int i = 0; i < 100; i++) {
        bare = sire_row((sire_value[]){bare, bare}, 2);
        pinned = sire_pin(sire_row((sire_value[]){pinned, pinned}, 2));
    }
    ck_assert(sire_hash(pinned, hash));
    ck_assert(!sire_hash(bare, hash));
}
END_TEST

void add_hash_tests(TCase *tests)
{
    tcase_add_test(tests, blake3_agrees_with_b3sum_around_each_boundary);
    tcase_add_test(tests, base58_agrees_with_gmp_and_keeps_leading_zeros);
    tcase_add_loop_test(tests, each_kind_has_its_encoding, 0, SIRE_COUNT(encodings));
    tcase_add_test(tests, a_bar_is_encoded_as_its_bytes);
    tcase_add_test(tests, a_pin_is_encoded_as_its_hash);
    tcase_add_test(tests, an_encoding_of_exponential_size_is_refused);
}
