package spmvm.input.generate;

import java.util.Arrays;
import java.util.List;
import spmvm.machine.io.Text;

/** The generators, with their parameters. */
public enum Generator {
    STENCIL5("stencil5", "n=1000", "5-point stencil on a square of n points a side"),
    STENCIL7("stencil7", "n=100", "7-point stencil on a cube of n points a side"),
    STENCIL27("stencil27", "n=60", "27-point stencil on a cube of n points a side"),
    BAND("band", "n=1000000,k=8,width=2000", "n rows of 1 to 2k-1 entries round the diagonal"),
    FEM("fem", "n=30,dof=3", "irregular mesh of n^3 nodes with dense blocks"),
    MESH("mesh", "n=60,dof=1", "symmetric; tetrahedra on n^3 nodes of dof unknowns"),
    SPIN("spin", "n=20", "symmetric; a chain of n spins, half of them up"),
    RANDOM("random", "n=1000000,k=8,cols=n", "n rows of k entries in random columns"),
    POWERLAW("powerlaw", "n=1000000,k=10", "n rows of about k entries, a few far longer"),
    DENSE("dense", "n=2000,cols=n", "all entries"),
    WORST("worst", "n=4096,C=32", "the paper's worst case for beta"),
    LIKE_RM07R("like-RM07R", "", "synthetic stand-in for the paper's RM07R"),
    LIKE_KKT_POWER("like-kkt_power", "", "synthetic stand-in for kkt_power"),
    LIKE_HAMRLE3("like-Hamrle3", "", "synthetic stand-in for Hamrle3"),
    LIKE_ML_GEER("like-ML_Geer", "", "synthetic stand-in for ML_Geer");

    private final String label;
    private final String defaults;
    private final String description;

    Generator(String label, String defaults, String description) {
        this.label = label;
        this.defaults = defaults;
        this.description = description;
    }

    /** Lines for the help. */
    public static List<String> help() {
        return Arrays.stream(values())
                .map(generator -> Text.format(
                        "  %-30s %s",
                        generator.label + (generator.defaults.isEmpty() ? "" : ":" + generator.defaults),
                        generator.description))
                .toList();
    }

    /** Whether its random values are the same on both sides of the diagonal. */
    boolean isSymmetric() {
        return this == MESH || this == SPIN;
    }

    String defaults() {
        return defaults;
    }

    SparsityPattern pattern(GeneratorSpec spec, Noise noise) {
        return switch (this) {
            case STENCIL5 -> Meshes.stencil(spec.size("n"), 2, 1);
            case STENCIL7 -> Meshes.stencil(spec.size("n"), 3, 1);
            case STENCIL27 -> Meshes.stencil(spec.size("n"), 3, 3);
            case BAND -> Scatters.band(spec.size("n"), spec.size("k"), spec.size("width"), noise);
            case FEM -> Meshes.finiteElements(spec.size("n"), spec.size("dof"), noise);
            case MESH -> new TetrahedralMesh(spec.size("n"), spec.size("dof"), noise).pattern();
            case SPIN -> new SpinChain(spec.size("n")).pattern();
            case RANDOM -> Scatters.random(spec.size("n"), spec.size("cols"), spec.size("k"), noise);
            case POWERLAW -> Scatters.powerLaw(spec.size("n"), spec.size("k"), noise);
            case DENSE -> Scatters.dense(spec.size("n"), spec.size("cols"));
            case WORST -> Scatters.worst(spec.size("n"), spec.size("C"));
            case LIKE_RM07R -> StandIns.rm07r(noise);
            case LIKE_KKT_POWER -> StandIns.kktPower(noise);
            case LIKE_HAMRLE3 -> StandIns.hamrle3(noise);
            case LIKE_ML_GEER -> StandIns.mlGeer();
        };
    }

    @Override
    public String toString() {
        return label;
    }
}
