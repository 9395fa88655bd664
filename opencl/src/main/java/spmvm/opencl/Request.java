package spmvm.opencl;

import spmvm.kernel.KernelOptions;
import spmvm.matrix.SparseMatrix;
import spmvm.support.UnavailableException;

/** What is to run, and on which kind of device. */
record Request(SparseMatrix matrix, KernelOptions options, DeviceInfo.Type type) {

    /** Whether work-items are to take rows and read side by side, rather than take chunks and use vector types. */
    boolean asForGpus() {
        return switch (options.variant()) {
            case ROW, SPLIT -> true;
            case CHUNK -> false;
            default -> type == DeviceInfo.Type.GPU;
        };
    }

    DeviceKernel kernel() {
        return DeviceKernel.ALL.stream()
                .filter(kernel -> kernel.takes(this))
                .findFirst()
                .orElseThrow(() -> new UnavailableException("this format runs on the CPU back end only"));
    }
}
