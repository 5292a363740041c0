/* Numbers and flags as users type them. */
#include <sire/support.h>

#include <strings.h>

bool sire_parse_number(const char *text, uint64_t *number)
{
    *number = 0;
    for (const char *c = text; *c; c++) {
        if (*c == '_' && c != text)
            continue;
        if (*c < '0' || *c > '9' || __builtin_mul_overflow(*number, 10, number) ||
            __builtin_add_overflow(*number, (uint64_t)(*c - '0'), number))
            return false;
    }
    return text[0] != '\0';
}

bool sire_parse_flag(const char *text, uint64_t *flag)
{
    static const char *const spellings[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
    for (size_t i = 0; i < SIRE_COUNT(spellings); i++) {
        *flag = i % 2;
        if (strcasecmp(text, spellings[i]) == 0)
            return true;
    }
    return false;
}
