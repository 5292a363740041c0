AC_PREREQ([2.69])
AC_INIT([sire-opt], [0.1.0])
AC_CONFIG_SRCDIR([include/sire/plugin.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
dnl Libtool gives no run path for a directory in ld.so.conf, such as /usr/local/lib, although a
dnl library there is found only after ldconfig. Name only those that the loader always searches.
multiarch=`$CC -print-multiarch 2>/dev/null`
: "${lt_cv_sys_lib_dlsearch_path_spec=/lib /usr/lib /lib64 /usr/lib64 /lib/$multiarch /usr/lib/$multiarch}"
LT_INIT([disable-static dlopen])

dnl A release tarball holds the generated lexer and parser, so only a checkout needs these.
AM_MISSING_PROG([FLEX], [flex])
AM_MISSING_PROG([BISON], [bison])

PKG_CHECK_MODULES([GMP], [gmp])
PKG_CHECK_MODULES([INIH], [inih])
PKG_CHECK_MODULES([NETTLE], [nettle])
PKG_CHECK_MODULES([EDIT], [libedit])
AC_SEARCH_LIBS([dlopen], [dl])
AC_SEARCH_LIBS([pthread_getattr_np], [pthread])

dnl Values are tagged 64-bit words, nats are GMP's limbs, and plugins are ELF files.
AC_DEFUN([SIRE_REQUIRE], [
  AC_MSG_CHECKING([for $1])
  AC_LINK_IFELSE([AC_LANG_PROGRAM([[#define _GNU_SOURCE
$2]], [[$3]])], [AC_MSG_RESULT([yes])],
    [AC_MSG_RESULT([no])
     AC_MSG_ERROR([this platform is not supported: sire-opt needs $1])])])
saved_CFLAGS=$CFLAGS
CFLAGS="$CFLAGS $GMP_CFLAGS"
SIRE_REQUIRE([a 64-bit, little-endian processor], [],
  [_Static_assert(sizeof(void *) == 8 && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "");])
SIRE_REQUIRE([Linux with glibc 2.34 or later], [#include <unistd.h>],
  [_Static_assert(__linux__ && __GLIBC_PREREQ(2, 34), ""); return _Fork();])
SIRE_REQUIRE([a GMP with 64-bit limbs], [#include <gmp.h>], [_Static_assert(GMP_NUMB_BITS == 64, "");])
CFLAGS=$saved_CFLAGS

AC_CHECK_DECLS([ini_max_line], [], [], [[#include <ini.h>]])

dnl Only the tests need these; `make check` says so if one is missing.
PKG_CHECK_MODULES([CHECK], [check], [have_check=yes], [have_check=no])
AM_CONDITIONAL([HAVE_CHECK], [test "$have_check" = yes])
AC_PATH_PROGS([PYTHON], [python3], [python3])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "$enable_werror" = yes], [WARNINGS="-Wall -Wextra -Werror"], [WARNINGS="-Wall"])
AC_SUBST([WARNINGS])

dnl Compiled programs link the runtime as it is built here, so they need its instrumentation too.
RUNTIME_FLAGS=
for flag in $CFLAGS; do
  AS_CASE([$flag], [-fsanitize=* | -fno-sanitize* | --coverage], [RUNTIME_FLAGS="$RUNTIME_FLAGS $flag"])
done
AC_SUBST([RUNTIME_FLAGS])

AC_CONFIG_FILES([Makefile sire.pc:data/sire.pc.in sire-uninstalled.pc:data/sire-uninstalled.pc.in])
AC_CONFIG_COMMANDS([source-tree], [echo "$ac_abs_top_srcdir" >source-tree])
AC_OUTPUT
