package spmvm.opencl;

import org.jocl.cl_kernel;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.RowStatistics;

/** CRS with a work-item for each row. */
final class CrsRows implements DeviceKernel {

    @Override
    public boolean takes(Request request) {
        return request.matrix() instanceof CrsMatrix;
    }

    @Override
    public String assemble(Assembly assembly) {
        CrsMatrix crs = (CrsMatrix) assembly.request().matrix();
        DeviceData data = assembly.allocate(crs.rows());
        cl_kernel kernel = assembly.kernel("crs_row.cl", "crs_row");
        assembly.chain(RowStatistics.of(crs).longest());
        assembly.launch(
                kernel,
                crs.rows(),
                assembly.groupSize(kernel),
                crs.rows(),
                data.indices(crs.rowStart()),
                data.columns(crs.columns()),
                data.values(crs.values()),
                data.x,
                data.y);
        return "crs-row";
    }
}
