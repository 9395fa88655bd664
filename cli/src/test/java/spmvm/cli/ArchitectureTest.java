package spmvm.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spmvm.timing.PairedComparison;

class ArchitectureTest {
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .withImportOption(location -> !location.contains("-tests.jar"))
            .importPackages("spmvm");

    @Test
    void packagesFormNoCycle() {
        SlicesRuleDefinition.slices()
                .matching("spmvm.(**)")
                .should()
                .beFreeOfCycles()
                .check(PRODUCT);
    }

    /** Each group may use those after it, and none before it. */
    @Test
    void theFiveGroupsKeepTheirOrder() throws IOException {
        List<String> groups = List.of("cli", "bench", "results", "input", "machine");
        try (Stream<Path> folders = Files.list(Path.of("src/main/java/spmvm"))) {
            assertThat(folders.map(folder -> folder.getFileName().toString()))
                    .containsExactlyInAnyOrderElementsOf(groups);
        }
        for (int lower = 1; lower < groups.size(); lower++) {
            ArchRuleDefinition.noClasses()
                    .that()
                    .resideInAPackage("spmvm." + groups.get(lower) + "..")
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(groups.stream()
                            .limit(lower)
                            .map(group -> "spmvm." + group + "..")
                            .toArray(String[]::new))
                    .check(PRODUCT);
        }
    }

    @Test
    void onlyTheRunOverMpiSpeaksOfIt() {
        ArchRuleDefinition.noClasses()
                .that()
                .resideOutsideOfPackages("spmvm.mpi", "spmvm.bench.distributed", "spmvm.cli")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("spmvm.mpi", "spmvm.bench.distributed")
                .check(PRODUCT);
    }

    @Test
    void onlyTheChooserComparesByTiming() {
        ArchRuleDefinition.noClasses()
                .that()
                .resideOutsideOfPackage("spmvm.timing")
                .should()
                .dependOnClassesThat()
                .areAssignableTo(PairedComparison.class)
                .check(PRODUCT);
    }

    @Test
    void recordsAreDataOnly() {
        ArchRuleDefinition.classes()
                .that()
                .resideInAPackage("spmvm.results.records")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage(
                        "spmvm.results.records",
                        "spmvm.input.option",
                        "spmvm.machine.host",
                        "spmvm.kernel",
                        "java..",
                        "com.fasterxml.jackson.annotation",
                        "org.jspecify..")
                .check(PRODUCT);
    }

    /** The other loops are generated, so that the scalar ones work where its module is missing. */
    @Test
    void onlyThePlainKernelLinksToTheVectorApi() {
        ArchRuleDefinition.noClasses()
                .that()
                .doNotHaveSimpleName("PlainSell")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("jdk.incubator.vector")
                .check(PRODUCT);
    }

    @ParameterizedTest
    @CsvSource({"picocli.., spmvm.cli", "org.jocl.., spmvm.opencl"})
    void aLibraryStaysInItsPackage(String library, String home) {
        ArchRuleDefinition.noClasses()
                .that()
                .resideOutsideOfPackage(home)
                .should()
                .dependOnClassesThat()
                .resideInAPackage(library)
                .check(PRODUCT);
    }
}
