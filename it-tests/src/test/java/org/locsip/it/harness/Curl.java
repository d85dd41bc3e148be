package org.locsip.it.harness;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * curl against one HTTPS server. Unlike Java's client, it does Digest and sends a path as it is.
 *
 * @param base the scheme, host and port
 * @param authority the PEM file of the only CA that it trusts
 */
public record Curl(String base, Path authority, Path scratch) {

  /** The last status, and the headers and bodies of all responses. */
  public record Answer(int status, String text) {}

  public Answer send(String path, String... options) throws IOException, InterruptedException {
    Tools.require("curl");
    List<String> command =
        new ArrayList<>(List.of("curl", "-qsSig", "--path-as-is", "--noproxy", "*"));
    command.addAll(List.of("--cacert", authority.toString(), "-w", "%{http_code}", base + path));
    command.addAll(List.of(options));
    String text = Tools.run(scratch, command);
    int end = text.length() - 3;
    return new Answer(Integer.parseInt(text.substring(end)), text.substring(0, end));
  }
}
