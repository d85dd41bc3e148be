package org.locsip.it;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The architecture's rules, held against the compiled classes. */
class ModuleOrderTest {
  private static final Path PROJECT = Path.of("..");

  @Test
  void aModuleDependsOnlyOnThoseAboveItInTheRootPom() throws IOException {
    List<JavaClasses> modules = modules().map(ModuleOrderTest::classesOf).toList();
    assertThat(modules).hasSizeGreaterThan(10);
    for (int i = 0; i < modules.size() - 1; i++) {
      String[] below =
          modules.stream()
              .skip(i + 1)
              .flatMap(JavaClasses::stream)
              .map(JavaClass::getPackageName)
              .distinct()
              .toArray(String[]::new);
      mustNotUse(modules.get(i), below);
    }
  }

  @ParameterizedTest
  @MethodSource("modules")
  void packagesFormNoCycle(String module) {
    slices().matching("org.(**)").should().beFreeOfCycles().check(classesOf(module));
  }

  @Test
  void theCoreKnowsNoSipHttpOrStorage() {
    for (String module : List.of("location", "policy", "qos", "filters", "notifier")) {
      mustNotUse(
          // Fsync lies in location only because all modules that write files have that one.
          classesOf(module).that(resideOutsideOfPackage("org.locsip.location.file")),
          "org.locsip.location.file..",
          "javax.sip..",
          "..servlet..",
          "gov.nist..",
          "io.netty.channel..",
          "org.apache.hc..",
          "java.net.http..",
          "java.sql..",
          "java.nio.file..",
          "org.locsip.settings..");
    }
  }

  @Test
  void theContainerKnowsNothingOfLocation() {
    mustNotUse(classesOf("sip-container"), "org.locsip.location..", "org.locsip.notifier..");
  }

  @Test
  void theApplicationSeesOnlyTheServletApi() {
    mustNotUse(classesOf("sip-app"), "javax.sip..", "gov.nist..", "org.mobicents..");
  }

  /** Those that have main code, in the root POM's order. */
  static Stream<String> modules() throws IOException {
    return Pattern.compile("<module>(.+)</module>")
        .matcher(Files.readString(PROJECT.resolve("pom.xml")))
        .results()
        .map(module -> module.group(1))
        .filter(module -> Files.exists(PROJECT.resolve(module).resolve("src/main/java")));
  }

  private static void mustNotUse(JavaClasses classes, String... packages) {
    noClasses().should().dependOnClassesThat().resideInAnyPackage(packages).check(classes);
  }

  private static JavaClasses classesOf(String module) {
    return new ClassFileImporter().importPath(PROJECT.resolve(module).resolve("target/classes"));
  }
}
