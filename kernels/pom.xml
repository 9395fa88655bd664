<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>spmvm</groupId>
    <artifactId>spmvm-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>spmvm-kernels</artifactId>
  <description>Sparse matrix formats and Vector API kernels, with no dependencies</description>
</project>
