// Comes before every product kernel. The build sets REAL to float or double.
#ifdef NEEDS_FP64
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#endif

#define INDICES __global const int* restrict
#define VALUES __global const REAL* restrict
#define RESULT __global REAL* restrict

#define JOIN_NOW(a, b) a##b
#define JOIN(a, b) JOIN_NOW(a, b)
