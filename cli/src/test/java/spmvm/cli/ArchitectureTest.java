package spmvm.cli;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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
