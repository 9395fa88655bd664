<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>spmvm</groupId>
    <artifactId>spmvm-parent</artifactId>
    <version>0.5.0</version>
  </parent>
  <artifactId>spmvm-kernels</artifactId>
  <description>Sparse matrix formats and Vector API kernels, with no dependencies</description>

  <properties>
    <!-- A loop that leaves its arrays then throws. -->
    <test.module.flags>-Dspmvm.checkAddresses=true</test.module.flags>
    <forkCount>2</forkCount>
  </properties>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-source-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-javadoc-plugin</artifactId>
      </plugin>
      <plugin>
        <!-- The kernel contract, for the tests of the other back ends. -->
        <artifactId>maven-jar-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>test-jar</goal>
            </goals>
            <configuration>
              <!-- A build without tests still needs the jar to resolve. -->
              <skip>false</skip>
              <includes>spmvm/testing/**</includes>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
