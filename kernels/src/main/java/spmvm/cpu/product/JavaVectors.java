package spmvm.cpu.product;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import spmvm.cpu.team.Phase;

/** A caller's vectors as Java arrays. Generated loops cannot reach those, so their copies are written by hand. */
record JavaVectors(Vectors stored, double[] x, double[] y) implements CallerVectors {

    @Override
    public void setX(double[] callers) {
        System.arraycopy(callers, 0, x, 0, x.length);
    }

    @Override
    public void clearY() {
        Arrays.fill(y, 0);
    }

    @Override
    public void readY(double[] callers) {
        System.arraycopy(y, 0, callers, 0, y.length);
    }

    @Override
    public List<Phase> around(List<? extends Phase> product) {
        return around(product, _ -> {});
    }

    /** The same, with something more for each thread to do once it has copied its part of x. */
    List<Phase> around(List<? extends Phase> product, Phase inspection) {
        List<Phase> phases = new ArrayList<>(product);
        phases.addFirst(thread -> {
            stored.copyX(x, thread);
            inspection.run(thread);
            stored.clearY(thread);
        });
        phases.add(thread -> stored.copyY(y, thread));
        return phases;
    }

    @Override
    public long bytes() {
        return Double.BYTES * ((long) x.length + y.length)
                + Integer.BYTES * ((long) stored.x.places().length + stored.y.places().length);
    }
}
