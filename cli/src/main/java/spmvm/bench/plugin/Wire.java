package spmvm.bench.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.util.List;
import org.jspecify.annotations.Nullable;
import spmvm.input.option.Settings;
import spmvm.kernel.SetupTimes;
import spmvm.kernel.Warning;
import spmvm.machine.io.Json;

/** One end of the socket between spmvm and a plug-in's host, and what they tell each other. */
final class Wire implements Closeable {
    enum Request {
        /** Comes with a {@link Job}, and is answered with the device's name. */
        CHECK,
        /** Comes with a {@link Job}, a matrix and its numbering, and is answered with {@link Facts}. */
        PREPARE,
        SET_X,
        CLEAR_Y,
        RUN,
        READ_Y,
        RELEASE
    }

    /** The first is followed by the reply, and the others by their reason. */
    enum Answer {
        DONE,
        UNAVAILABLE,
        BAD_PLUGIN,
        BROKEN
    }

    /** What a host is to load and prepare. The code is the path of a library, or OpenCL C for the selected device. */
    record Job(
            String label,
            boolean isOpenCl,
            String code,
            @Nullable String selector,
            @JsonUnwrapped Settings settings) {}

    /** What a prepared kernel says of itself. */
    record Facts(
            String name,
            List<Warning> warnings,
            SetupTimes setupTimes,
            @Nullable Double localShare,
            @Nullable Long storedBytes) {}

    private static final int BUFFER_BYTES = 1 << 18;

    private final SocketChannel channel;
    private final ObjectOutputStream out;
    private @Nullable ObjectInputStream in;

    Wire(SocketChannel channel) throws IOException {
        this.channel = channel;
        out = new ObjectOutputStream(new BufferedOutputStream(Channels.newOutputStream(channel), BUFFER_BYTES));
    }

    /** Records go as JSON. The stream is reset, or both ends would keep every array that has passed. */
    void send(Object... parts) throws IOException {
        for (Object part : parts) {
            out.writeObject(part instanceof Record ? Json.compact(part) : part);
        }
        out.reset();
        out.flush();
    }

    <T> T receive(Class<T> type) throws IOException {
        if (type.isRecord()) {
            return Json.read(receive(String.class).getBytes(UTF_8), type);
        }
        if (in == null) {
            in = new ObjectInputStream(new BufferedInputStream(Channels.newInputStream(channel), BUFFER_BYTES));
        }
        try {
            return type.cast(in.readObject());
        } catch (ClassNotFoundException foreign) {
            throw new IOException(foreign);
        }
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }
}
