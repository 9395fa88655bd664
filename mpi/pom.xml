<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>spmvm</groupId>
    <artifactId>spmvm-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>spmvm-mpi</artifactId>
  <description>Products across processes, through the MPICH ABI</description>

  <dependencies>
    <dependency>
      <groupId>spmvm</groupId>
      <artifactId>spmvm-kernels</artifactId>
    </dependency>
  </dependencies>
</project>
