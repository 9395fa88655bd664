package spmvm.bench.plugin;

import static java.lang.foreign.ValueLayout.ADDRESS;

import java.io.IOException;
import java.io.OutputStream;
import java.lang.foreign.MemorySegment;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import spmvm.bench.baseline.LibraryKernel;
import spmvm.cpu.CpuBackend;
import spmvm.cpu.jit.StyleChooser;
import spmvm.format.Formats;
import spmvm.format.Layout;
import spmvm.input.option.Options;
import spmvm.kernel.Choices;
import spmvm.kernel.EndToEndKernel;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Listing;
import spmvm.machine.host.JitWatch;
import spmvm.machine.io.ExitStatus;
import spmvm.machine.io.InputException;
import spmvm.machine.io.Json;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Permutation;
import spmvm.matrix.SparseMatrix;
import spmvm.opencl.OpenClBackend;
import spmvm.support.NativeLibrary;
import spmvm.support.SignalHandlers;
import spmvm.support.UnavailableException;

/** The process that loads a plug-in, prepares one kernel of it, and times the batches that spmvm asks for. */
final class PluginHost {
    private final Wire wire;
    private final JitWatch jit = new JitWatch(Path.of("/proc/self/task"), Duration.ofSeconds(3));

    private PluginHost(Wire wire) {
        this.wire = wire;
    }

    public static void main(String[] arguments) throws IOException {
        Locale.setDefault(Locale.ROOT);
        Thread.ofPlatform().daemon().name("spmvm-parent").start(PluginHost::endWithParent);
        printLineByLine();
        PluginHost host = new PluginHost(new Wire(SocketChannel.open(UnixDomainSocketAddress.of(arguments[0]))));
        try {
            host.serve();
        } catch (UnavailableException | OutOfMemoryError | InputException refusal) {
            host.wire.send(
                    refusal instanceof InputException ? Wire.Answer.BAD_PLUGIN : Wire.Answer.UNAVAILABLE,
                    ExitStatus.message(refusal));
        } catch (PluginFailure broken) {
            host.wire.send(Wire.Answer.BROKEN, String.valueOf(broken.getMessage()));
        }
        NativeLibrary.LIBC.call("fflush", MemorySegment.NULL);
        Runtime.getRuntime().halt(0);
    }

    /** Standard input ends when spmvm does, however that happens. A plug-in that hangs must not outlive it. */
    private static void endWithParent() {
        try {
            System.in.transferTo(OutputStream.nullOutputStream());
        } catch (IOException gone) {
            System.err.println(gone);
        }
        Runtime.getRuntime().halt(1);
    }

    /** What a plug-in prints just before it crashes is what its author most wants to see. */
    private static void printLineByLine() {
        if (NativeLibrary.LIBC.has("stdout")) {
            MemorySegment stream = NativeLibrary.LIBC.address("stdout").reinterpret(ADDRESS.byteSize());
            NativeLibrary.LIBC.call("setlinebuf", stream.get(ADDRESS, 0));
        }
    }

    private void serve() throws IOException {
        Wire.Request first = wire.receive(Wire.Request.class);
        Wire.Job job = wire.receive(Wire.Job.class);
        if (first == Wire.Request.CHECK) {
            wire.send(Wire.Answer.DONE, check(job));
            return;
        }
        int cols = wire.receive(Integer.class);
        int[] rowStart = wire.receive(int[].class);
        CrsMatrix matrix = new CrsMatrix(
                rowStart.length - 1, cols, rowStart, wire.receive(int[].class), wire.receive(double[].class));
        Permutation numbering = Permutation.of(wire.receive(int[].class));
        Optional<PluginLibrary> library =
                job.isOpenCl() ? Optional.empty() : Optional.of(new PluginLibrary(job.label(), job.code()));
        KernelOptions options = job.settings().kernelOptions().with(KernelOptions.NUMBERING, numbering);
        Kernel kernel;
        if (library.isPresent()) {
            kernel = SignalHandlers.keptAcross(() -> library.get().keepsVectors()
                    ? EndToEndKernel.around(
                            new DeviceKernel(library.get(), matrix, options).checkedForWaiting(), matrix, options)
                    : new LibraryKernel(library.get(), matrix, options, Choices.NONE, 0));
        } else {
            Layout layout = job.settings().layout(matrix.rows(), matrix.cols());
            SparseMatrix converted =
                    layout.convert(matrix, StyleChooser.MEASURING).matrix();
            kernel =
                    new OpenClBackend(job.selector()).prepare(new Listing(job.label(), job.code()), converted, options);
        }
        Double localShare = Json.known(kernel.localShare().orElse(Double.NaN));
        Long storedBytes = library.flatMap(PluginLibrary::storedBytes).orElse(null);
        wire.send(
                Wire.Answer.DONE,
                new Wire.Facts(kernel.name(), kernel.typedWarnings(), kernel.setupTimes(), localShare, storedBytes));
        Wire.Request request;
        do {
            request = wire.receive(Wire.Request.class);
            wire.send(
                    Wire.Answer.DONE,
                    obey(request, kernel, matrix.rows() * options.operation().width()));
        } while (request != Wire.Request.RELEASE);
    }

    private static String check(Wire.Job job) {
        if (!job.isOpenCl()) {
            PluginLibrary library = new PluginLibrary(job.label(), job.code());
            return library.keepsVectors()
                    ? SignalHandlers.keptAcross(() -> DeviceKernel.deviceOf(library))
                    : CpuBackend.processorName();
        }
        OpenClBackend device = new OpenClBackend(job.selector());
        try {
            device.check(
                    new Listing(job.label(), job.code()),
                    Formats.SELL.equals(job.settings().get(Options.FORMAT)));
        } catch (UnavailableException broken) {
            throw new InputException(broken.reason(), broken);
        }
        return device.device();
    }

    /** Does what is asked, and returns the reply. */
    private Object obey(Wire.Request request, Kernel kernel, int lengthOfY) throws IOException {
        switch (request) {
            case SET_X -> kernel.setX(wire.receive(double[].class));
            case CLEAR_Y -> kernel.clearY();
            case RUN -> {
                int products = wire.receive(Integer.class);
                jit.awaitRest();
                double seconds = kernel.run(products);
                jit.awaitRest(); // The next batch may be a baseline's.
                return seconds;
            }
            case READ_Y -> {
                double[] y = new double[lengthOfY];
                kernel.readY(y);
                return y;
            }
            case RELEASE, CHECK, PREPARE -> kernel.close();
        }
        return true;
    }
}
