package org.deepsam.jobs;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(
              location -> !location.contains("test-classes") && !location.contains("-tests.jar"))
          .importPackages("org.deepsam");

  @Test
  void dependenciesRunOneWay() {
    List<String> order =
        Stream.of("solver", "simulation", "surrogate", "jobs")
            .map(module -> "org.deepsam." + module + "..")
            .toList();
    for (int module = 0; module < 3; module++) {
      noClasses()
          .that()
          .resideInAPackage(order.get(module))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(order.subList(module + 1, 4).toArray(String[]::new))
          .check(CLASSES);
    }
  }

  @Test
  void theSolverKnowsNothingOfSparkFilesOrCommands() {
    noClasses()
        .that()
        .resideInAPackage("org.deepsam.solver..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "org.apache.spark..", "org.apache.hadoop..", "java.nio.file..", "picocli..")
        .check(CLASSES);
  }

  @Test
  void nothingOutsideAModelsPackageNamesIt() {
    noClasses()
        .that()
        .resideOutsideOfPackage("org.deepsam.solver.model.*")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.deepsam.solver.model.*")
        .check(CLASSES);
    slices()
        .matching("org.deepsam.solver.model.(*)")
        .should()
        .notDependOnEachOther()
        .check(CLASSES);
  }
}
