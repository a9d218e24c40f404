AC_PREREQ([2.69])
AC_INIT([ddelm], [0.1.0])
AC_CONFIG_SRCDIR([include/ddelm.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_HEADERS([config.h])
AC_CANONICAL_HOST
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects -Wall])
AM_SILENT_RULES([yes])

: "${CFLAGS=-O3 -g}"
AC_PROG_CC
AC_USE_SYSTEM_EXTENSIONS
AM_PROG_AR
LT_INIT([disable-static])
m4_ifndef([PKG_PROG_PKG_CONFIG], [m4_fatal([pkg-config is missing: install pkg-config])])
PKG_PROG_PKG_CONFIG
PKG_INSTALLDIR

dnl Every missing library is reported at once, with its Debian package.
missing_libraries=
missing_packages=
AC_DEFUN([DDELM_MISSING], [
  missing_libraries="$missing_libraries
  $1 (package $2)"
  missing_packages="$missing_packages $2"])

PKG_CHECK_MODULES([STARPU], [starpumpi-1.4], [],
  [PKG_CHECK_MODULES([STARPU], [starpumpi-1.3], [],
    [DDELM_MISSING([StarPU 1.3 or 1.4 with MPI], [libstarpu-dev])])])
PKG_CHECK_MODULES([MPI], [mpi-c], [],
  [PKG_CHECK_MODULES([MPI], [ompi-c], [],
    [PKG_CHECK_MODULES([MPI], [mpich], [], [DDELM_MISSING([MPI], [libopenmpi-dev])])])])
PKG_CHECK_MODULES([HWLOC], [hwloc >= 2], [], [DDELM_MISSING([hwloc], [libhwloc-dev])])
PKG_CHECK_MODULES([OPENBLAS], [openblas], [], [DDELM_MISSING([OpenBLAS], [libopenblas-dev])])
PKG_CHECK_MODULES([LAPACKE], [lapacke], [], [DDELM_MISSING([LAPACKE], [liblapacke-dev])])
PKG_CHECK_MODULES([SLEEF], [sleef], [], [DDELM_MISSING([SLEEF], [libsleef-dev])])
PKG_CHECK_MODULES([YAML], [yaml-0.1], [], [DDELM_MISSING([libyaml], [libyaml-dev])])
PKG_CHECK_MODULES([CAIRO], [cairo fontconfig], [],
  [DDELM_MISSING([cairo], [libcairo2-dev])])
PKG_CHECK_MODULES([ZLIB], [zlib], [], [DDELM_MISSING([zlib], [zlib1g-dev])])
PKG_CHECK_MODULES([JANSSON], [jansson], [], [DDELM_MISSING([Jansson], [libjansson-dev])])

dnl SuiteSparse has pkg-config files only from version 7. Without one, the header is the first on
dnl the compiler's path, with or without its subfolder, as the library is the first on the linker's.
PKG_CHECK_MODULES([CHOLMOD], [CHOLMOD], [], [
  AC_MSG_CHECKING([for the folder of cholmod.h])
  cholmod_folder=
  for folder in $($CC $CPPFLAGS $CFLAGS -E -v -x c /dev/null 2>&1 | sed -n 's/^ \(@<:@^ @:>@*\)$/\1/p'); do
    AS_IF([test -f "$folder/cholmod.h"], [cholmod_folder=$folder; break],
      [test -f "$folder/suitesparse/cholmod.h"],
      [cholmod_folder=$folder/suitesparse CHOLMOD_CFLAGS=${CHOLMOD_CFLAGS:--I$cholmod_folder}; break])
  done
  AC_MSG_RESULT([${cholmod_folder:-none}])
  CHOLMOD_LIBS=${CHOLMOD_LIBS:--lcholmod}
  AS_IF([test -z "$cholmod_folder$CHOLMOD_CFLAGS"], [DDELM_MISSING([CHOLMOD], [libsuitesparse-dev])])])

AS_IF([test -n "$missing_packages"], [AC_MSG_ERROR([these libraries were not found:$missing_libraries
On Debian or Ubuntu: apt-get install$missing_packages
Elsewhere, add the folders of their .pc files to PKG_CONFIG_PATH.])])

PKG_CHECK_MODULES([CMOCKA], [cmocka], [have_cmocka=yes], [have_cmocka=no
  AC_MSG_WARN([cmocka was not found (package libcmocka-dev): make check will skip the unit tests])])
AM_CONDITIONAL([HAVE_CMOCKA], [test "$have_cmocka" = yes])

dnl The tests read .vtu files with VTK and meshio, which often only the system's Python has.
AC_ARG_VAR([PYTHON], [the Python of the tests])
AC_CACHE_CHECK([for a Python with meshio], [ac_cv_path_PYTHON],
  [AC_PATH_PROGS_FEATURE_CHECK([PYTHON], [python3],
    [AS_IF(["$ac_path_PYTHON" -c 'import importlib.util as u; u.find_spec("meshio").name' 2>/dev/null],
      [ac_cv_path_PYTHON=$ac_path_PYTHON ac_path_PYTHON_found=:])],
    [ac_cv_path_PYTHON=no])])
AS_IF([test "$ac_cv_path_PYTHON" = no],
  [AS_UNSET([ac_cv_path_PYTHON])
   AC_PATH_PROGS([PYTHON], [python3], [:])],
  [PYTHON=$ac_cv_path_PYTHON])

AC_SEARCH_LIBS([tanh], [m])
AC_SEARCH_LIBS([dlsym], [dl])

dnl The OpenCL codelets are built exactly when StarPU can schedule them.
saved_CPPFLAGS=$CPPFLAGS
CPPFLAGS="$CPPFLAGS $STARPU_CFLAGS"
AC_CHECK_DECL([STARPU_USE_OPENCL], [have_opencl=yes], [have_opencl=no], [#include <starpu_config.h>])
CPPFLAGS=$saved_CPPFLAGS
AS_IF([test "$have_opencl" = yes], [AC_SEARCH_LIBS([clCreateKernel], [OpenCL], [],
  [AC_MSG_ERROR([StarPU was built with OpenCL, which was not found: install ocl-icd-opencl-dev])])])
AM_CONDITIONAL([HAVE_OPENCL], [test "$have_opencl" = yes])

AM_CONDITIONAL([X86_64], [test "$host_cpu" = x86_64])
AC_MSG_CHECKING([whether one function can be compiled for several x86-64 levels])
AC_LINK_IFELSE([AC_LANG_PROGRAM(
    [[__attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
      int answer(void) { return 0; }]], [[return answer() + __builtin_cpu_supports("x86-64-v3");]])],
  [AC_MSG_RESULT([yes])
   AC_DEFINE([HAVE_TARGET_CLONES], [1], [The compiler clones functions per x86-64 level.])],
  [AC_MSG_RESULT([no])])

dnl Other projects' headers are system headers: our warnings are not about them.
AC_SUBST([DEPENDENCY_CFLAGS], [$(echo " $STARPU_CFLAGS $MPI_CFLAGS $HWLOC_CFLAGS $OPENBLAS_CFLAGS \
  $LAPACKE_CFLAGS $SLEEF_CFLAGS $YAML_CFLAGS $JANSSON_CFLAGS $CHOLMOD_CFLAGS \
  $CAIRO_CFLAGS $ZLIB_CFLAGS" | sed 's/ -I/ -isystem /g')])

dnl A second SuiteSparse can still come first through other flags, and its structures differ.
AC_MSG_CHECKING([whether CHOLMOD's header and library agree])
saved_CPPFLAGS=$CPPFLAGS saved_LIBS=$LIBS saved_path=$LD_LIBRARY_PATH
CPPFLAGS="$DEPENDENCY_CFLAGS $CPPFLAGS"
folders=$(printf '%s\n' $LDFLAGS $CAIRO_LIBS $YAML_LIBS $ZLIB_LIBS $STARPU_LIBS $MPI_LIBS $HWLOC_LIBS \
  $CHOLMOD_LIBS $OPENBLAS_LIBS $LAPACKE_LIBS $JANSSON_LIBS $SLEEF_LIBS | grep '^-L')
LIBS="$(echo $folders) $CHOLMOD_LIBS $LIBS"
export LD_LIBRARY_PATH=$(echo "$folders" | sed 's/^-L//' | tr '\n' :)$LD_LIBRARY_PATH
AC_RUN_IFELSE([AC_LANG_PROGRAM([[#include <cholmod.h>]],
    [[return cholmod_version(0) == CHOLMOD_VERSION ? 0 : 3;]])],
  [cholmod_agrees=yes], [AS_IF([test $? = 3], [cholmod_agrees=no], [cholmod_agrees=unknown])],
  [cholmod_agrees=unknown])
CPPFLAGS=$saved_CPPFLAGS LIBS=$saved_LIBS LD_LIBRARY_PATH=$saved_path
AC_MSG_RESULT([$cholmod_agrees])
AS_IF([test "$cholmod_agrees" = no], [AC_MSG_ERROR([cholmod.h and libcholmod come from two versions of SuiteSparse.
Choose one: put the folder of its CHOLMOD.pc first in PKG_CONFIG_PATH, or set
CHOLMOD_CFLAGS=-I(the folder of its cholmod.h) and CHOLMOD_LIBS=(the path of its libcholmod.so).])])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [make compiler warnings errors])])
AS_IF([test "$enable_werror" = yes], [AC_SUBST([WERROR], [-Werror])])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
