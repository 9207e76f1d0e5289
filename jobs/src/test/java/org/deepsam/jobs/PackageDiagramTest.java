package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;
import org.junit.jupiter.api.Test;

/** Holds the solver's packages to the diagram in the manual. */
class PackageDiagramTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(
              location -> !location.contains("test-classes") && !location.contains("-tests.jar"))
          .importPackages("org.deepsam.solver", "org.deepsam.language", "org.deepsam.simulation");

  private static Set<List<String>> drawn() throws IOException {
    String diagram =
        StringUtils.substringBetween(
            Files.readString(Product.HOME.resolve("docs/architecture.md")), "flowchart TD", "```");
    return diagram
        .replaceAll("_(\\[\\w+])?", "")
        .strip()
        .lines()
        .map(line -> line.strip().split(" --> ", -1))
        .flatMap(sides -> Arrays.stream(sides[1].split(" & ", -1)).map(to -> List.of(sides[0], to)))
        .collect(Collectors.toSet());
  }

  private static String part(JavaClass type) {
    return StringUtils.substringBetween(
        type.getBaseComponentType().getName(), "org.deepsam.solver.", ".");
  }

  private static Set<List<String>> used() {
    return CLASSES.stream()
        .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
        .map(use -> Arrays.asList(part(use.getOriginClass()), part(use.getTargetClass())))
        .filter(pair -> !pair.contains(null) && !pair.get(0).equals(pair.get(1)))
        .collect(Collectors.toSet());
  }

  private static boolean leads(Set<List<String>> arrows, String from, String to) {
    return arrows.stream()
        .filter(arrow -> arrow.get(0).equals(from))
        .anyMatch(arrow -> arrow.get(1).equals(to) || leads(arrows, arrow.get(1), to));
  }

  @Test
  void everyUseFollowsTheArrowsAndEveryArrowIsAUse() throws IOException {
    Set<List<String>> arrows = drawn();
    assertThat(used()).containsAll(arrows).allMatch(use -> leads(arrows, use.get(0), use.get(1)));
    assertThat(leads(arrows, "economy", "steady")).isFalse();
  }

  @Test
  void onePackageNamesTheMatrixLibraries() {
    assertThat(
            CLASSES.stream()
                .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                .filter(
                    use ->
                        use.getTargetClass()
                            .getName()
                            .matches(
                                "org\\.(ejml|bytedeco\\.openblas|apache\\.commons\\.math3\\.linear)\\..*"))
                .map(use -> use.getOriginClass().getPackageName()))
        .containsOnly("org.deepsam.solver.algebra");
  }

  @Test
  void theRootOfTheSolverHoldsNoClass() {
    assertThat(
            CLASSES.stream()
                .filter(type -> !type.getSimpleName().equals("package-info"))
                .map(JavaClass::getPackageName))
        .contains("org.deepsam.solver.steady")
        .doesNotContain("org.deepsam.solver");
  }
}
