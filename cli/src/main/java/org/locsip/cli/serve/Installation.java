package org.locsip.cli.serve;

import java.nio.file.Files;
import java.nio.file.Path;

/** Where the server's parts are, in an unpacked release or in a checkout that has been built. */
record Installation(Path wildfly, Path earFolder, Path configuration, Path bootJar) {

  static Installation at(Path home) {
    Path server = home.resolve("server");
    return Files.exists(server.resolve("locsip.ear"))
        ? new Installation(
            server.resolve("wildfly"),
            server,
            server.resolve("configuration"),
            home.resolve("cli/locsip-cli-boot.jar"))
        : new Installation(
            home.resolve("ear/target/wildfly"),
            home.resolve("ear/target"),
            home.resolve("ear/src/main/wildfly"),
            home.resolve("cli/target/locsip-cli-boot.jar"));
  }
}
