package org.deepsam.jobs;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.lang.ArchRule;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.deepsam.solver.engine.nd4j.Backend;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.paths.PathIntegrator;
import org.deepsam.solver.stepping.Stepper;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(
              location -> !location.contains("test-classes") && !location.contains("-tests.jar"))
          .importPackages("org.deepsam");

  private static final DescribedPredicate<JavaClass> CONTRACT =
      JavaClass.Predicates.resideInAPackage("org.deepsam.solver.model")
          .or(JavaClass.Predicates.belongToAnyOf(Tensor.class, Axis.class));

  /** A rule that names something which does not exist would hold for ever, so each must fire. */
  private static void assertFires(ArchRule rule) {
    assertThat(rule.evaluate(CLASSES).hasViolation()).as(rule.getDescription()).isTrue();
  }

  /** No class in the first package uses the others, though some class uses each of them. */
  private static void assertNoUse(String from, String... others) {
    noClasses()
        .that()
        .resideInAPackage(from)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(others)
        .check(CLASSES);
    for (String other : others) {
      assertFires(noClasses().should().dependOnClassesThat().resideInAPackage(other));
    }
  }

  @Test
  void dependenciesRunOneWay() {
    List<String> order =
        Stream.of("common", "data", "solver", "language", "simulation", "surrogate", "jobs")
            .map(module -> "org.deepsam." + module + "..")
            .toList();
    for (int module = 0; module < order.size() - 1; module++) {
      assertNoUse(
          order.get(module), order.subList(module + 1, order.size()).toArray(String[]::new));
    }
    assertNoUse("org.deepsam.solver..", "org.deepsam.data..");
  }

  @Test
  void noPackageDependsOnItselfThroughOthers() {
    String packages = "org.deepsam.(**)";
    slices().matching(packages).should().beFreeOfCycles().check(CLASSES);
    assertFires(slices().matching(packages).should().notDependOnEachOther());
  }

  @Test
  void onlyTheIntegratorStepsADistributionThroughTime() {
    // An access is a call or a method reference, whatever its parameters.
    DescribedPredicate<JavaAccess<?>> advancing =
        DescribedPredicate.describe(
            "it advances a Stepper",
            access ->
                access.getTargetOwner().isEquivalentTo(Stepper.class)
                    && access.getName().equals("advance"));
    noClasses()
        .that()
        .doNotBelongToAnyOf(PathIntegrator.class)
        .should()
        .accessTargetWhere(advancing)
        .check(CLASSES);
    assertFires(noClasses().should().accessTargetWhere(advancing));
  }

  @Test
  void theSolverKnowsNothingOfSparkFilesOrCommands() {
    assertNoUse(
        "org.deepsam.solver..",
        "org.apache.spark..",
        "org.apache.hadoop..",
        "java.nio.file..",
        "picocli..");
  }

  @Test
  void noClassKeepsStateInAStaticField() {
    // ND4J's native library is loaded once in a process, and Backend records how that went.
    fields()
        .that()
        .areStatic()
        .and()
        .areNotDeclaredIn(Backend.class)
        .should()
        .beFinal()
        .check(CLASSES);
    assertFires(fields().that().areStatic().should().beFinal());
  }

  @Test
  void commandsLeaveTheWorkToASession() {
    assertNoUse(
        "org.deepsam.jobs.cli..",
        "org.deepsam.solver.solve..",
        "org.deepsam.solver.training..",
        "org.deepsam.solver.steady..",
        "org.deepsam.solver.network..",
        "org.deepsam.solver.engine..",
        "org.deepsam.simulation.simulator..",
        "org.deepsam.simulation.sweep..");
    DescribedPredicate<JavaClass> stage = JavaClass.Predicates.simpleNameEndingWith("Stage");
    noClasses()
        .that()
        .resideInAPackage("org.deepsam.jobs.cli..")
        .should()
        .dependOnClassesThat(stage)
        .check(CLASSES);
    assertFires(noClasses().should().dependOnClassesThat(stage));
  }

  @Test
  void nothingOutsideAModelsPackageNamesIt() {
    String models = "org.deepsam.solver.builtin.*";
    noClasses()
        .that()
        .resideOutsideOfPackage(models)
        .should()
        .dependOnClassesThat()
        .resideInAPackage(models)
        .check(CLASSES);
    assertFires(noClasses().should().dependOnClassesThat().resideInAPackage(models));
    slices()
        .matching("org.deepsam.solver.builtin.(*)")
        .should()
        .notDependOnEachOther()
        .check(CLASSES);
  }

  @Test
  void thePlugInContractShowsNoInternalType() {
    List<JavaClass> shown =
        CLASSES.that(CONTRACT).stream()
            .flatMap(type -> type.getMembers().stream())
            .filter(member -> member.getModifiers().contains(JavaModifier.PUBLIC))
            .flatMap(member -> member.getAllInvolvedRawTypes().stream())
            .filter(
                type ->
                    !type.getPackageName().startsWith("java.")
                        && !type.getBaseComponentType().isPrimitive())
            .toList();
    assertThat(shown).isNotEmpty().allMatch(CONTRACT);
  }

  @Test
  void theExampleNeedsNothingButTheContract() throws IOException {
    List<String> used =
        Pattern.compile("import (org\\.deepsam\\..*);")
            .matcher(
                Files.readString(
                    Product.HOME.resolve(
                        "examples/lise-robin/src/main/java/org/deepsam/examples/LiseRobin.java")))
            .results()
            .map(found -> found.group(1))
            .toList();
    assertThat(used).isNotEmpty().allMatch(name -> CONTRACT.test(CLASSES.get(name)));
  }
}
