package spmvm.opencl;

import org.jocl.cl_kernel;
import spmvm.matrix.JdsMatrix;

/** JDS with a work-item for each row. */
final class JdsRows implements DeviceKernel {

    @Override
    public boolean takes(Request request) {
        return request.matrix() instanceof JdsMatrix;
    }

    @Override
    public String assemble(Assembly assembly) {
        JdsMatrix jds = (JdsMatrix) assembly.request().matrix();
        DeviceData data = assembly.allocate(jds.rows());
        cl_kernel kernel = assembly.kernel("jds.cl", "jds_row");
        assembly.chain(jds.diagonals());
        assembly.launch(
                kernel,
                jds.rows(),
                assembly.groupSize(kernel),
                jds.rows(),
                jds.diagonals(),
                data.indices(jds.diagonalStart()),
                data.columns(jds.columns()),
                data.values(jds.values()),
                data.x,
                data.y);
        return "jds-row";
    }
}
