package spmvm.support;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ProcessorNameTest {
    @Test
    void armCoresAreToldApartByTheirParts() {
        String arm =
                "processor\t: 0\nCPU implementer\t: 0x41\nCPU part\t: 0xd0c\n\nprocessor\t: 1\nCPU implementer\t: 0x41\nCPU part\t: 0xd05\n";
        assertThat(ProcessorName.fromCpuInfo(arm, "aarch64"))
                .isEqualTo("aarch64, CPU implementer 0x41, CPU part 0xd05+0xd0c");
        assertThat(ProcessorName.fromCpuInfo("model\t: 1\nmodel name\t: AMD EPYC\n", "amd64"))
                .isEqualTo("AMD EPYC");
    }
}
