<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>spmvm</groupId>
    <artifactId>spmvm-parent</artifactId>
    <version>0.5.0</version>
  </parent>
  <artifactId>spmvm-mpi</artifactId>
  <description>Products across processes, through the ABI of MPICH or of Open MPI</description>

  <dependencies>
    <dependency>
      <groupId>spmvm</groupId>
      <artifactId>spmvm-kernels</artifactId>
    </dependency>
    <dependency>
      <groupId>spmvm</groupId>
      <artifactId>spmvm-kernels</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-source-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-javadoc-plugin</artifactId>
      </plugin>
    </plugins>
  </build>
</project>
