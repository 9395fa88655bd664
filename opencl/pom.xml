<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>spmvm</groupId>
    <artifactId>spmvm-parent</artifactId>
    <version>0.5.0</version>
  </parent>
  <artifactId>spmvm-opencl</artifactId>

  <properties>
    <forkCount>2</forkCount>
  </properties>
  <description>The OpenCL back end, on JOCL</description>

  <dependencies>
    <dependency>
      <groupId>spmvm</groupId>
      <artifactId>spmvm-kernels</artifactId>
    </dependency>
    <dependency>
      <groupId>org.jocl</groupId>
      <artifactId>jocl</artifactId>
      <version>2.0.6</version>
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
