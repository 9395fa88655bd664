package spmvm.opencl;

import java.util.Optional;
import spmvm.kernel.Backend;
import spmvm.kernel.MemoryStreams;
import spmvm.testing.CallersMistakes;

class OpenClMistakesTest implements CallersMistakes {
    @Override
    public Backend openBackend() {
        OpenClTest.needsDevice();
        return new OpenClBackend(null);
    }

    @Override
    public Optional<MemoryStreams> openStreams(Backend backend) {
        return Optional.of(((OpenClBackend) backend).openStreams(100));
    }
}
