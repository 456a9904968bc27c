// Comes first in every module, and is compiled once for all of them.

#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <frameobject.h>
#include <math.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdlib>
#include <ios>
#include <new>
#include <stdexcept>
#include <typeinfo>
#include <utility>
#include <vector>

// Shortcuts into Python's internals, which cost more to compile than they save in glue.
#define CYTHON_FAST_THREAD_STATE 0
#define CYTHON_UNPACK_METHODS 0
#define CYTHON_USE_UNICODE_INTERNALS 0

// glue.py puts this on the functions that are not worth optimising.
#if defined(__OPTIMIZE__) && !defined(__clang__)
#define GLUE __attribute__((optimize("O0")))
#else
#define GLUE
#endif
