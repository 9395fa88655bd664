package spmvm.cpu;

import spmvm.kernel.Backend;
import spmvm.testing.Compilers;

class NativeMistakesTest extends CpuMistakesTest {
    @Override
    public Backend openBackend() {
        return Compilers.backend("gcc");
    }
}
