package org.locsip.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What goes wrong is one line that names the cause. No server is running. */
class MisuseTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "locate a@x | --as",
        "locate alice --as b@x | 'alice' is not a user",
        "locate a@x --as b@x | is the server running?",
        "locate a@x --as b@x --key none.pem | none.pem",
        "locate a@x --as b@x --server http://x | is not a server",
        "locate a@x --as b@x --require-civic town | no element 'town'",
        "publish a@x | either --at",
        "publish a@x --at=151.2,-33.9 | latitude comes first",
        "publish a@x --at=48,2 --address town=Wien | no element town",
        "publish a@x --at=NaN,1 | decimal degrees",
        "publish a@x --at=1,2 --expires 0 | must be above 0",
        "publish a@x --file bad.xml | bad.xml cannot be read as PIDF-LO",
        "publish a@x --at=-1,-2 | is the server running?",
        "replay a@x bad.xml | bad.xml cannot be read as GPX",
        "replay a@x none.gpx --speed 0 | --speed",
        "watch a@x --as b@x --fence 1,2 | LAT,LON,RADIUS",
        "watch a@x --as b@x --fence -1,2,-3 | not a distance",
        "watch a@x --as b@x --fence zones.json | zones.json: no such file",
        "watch a@x --as b@x --faster-than 130 | 130km/h",
        "watch a@x --as b@x --near c@x | USER,DISTANCE",
        "watch a@x --as b@x --filter bad.xml | bad.xml cannot be read as a filter",
        "watch a@x --as b@x --filter bad.xml --moved 1 | no other trigger",
        "watch a@x --as b@x --min-interval 9 --max-interval 1 | below the shortest",
        "watch a@x --as b@x --late | --late needs a --fence",
        "watch a@x --as b@x --state bad.xml | bad.xml is damaged, or is some other file",
        "watch a@x c@x --as b@x --list | one TARGET",
        "rules allow a@x b@x --radius 0 | from 1m",
        "rules allow a@x b@x --civic street | --civic",
        "rules show a@x | is the server running?"
      })
  void itIsNamed(String arguments, String cause) throws IOException {
    Files.writeString(folder.resolve("bad.xml"), "<html>");
    Run run = run(arguments.split(" "));
    run.assertFailed(cause);
    assertThat(run.err()).doesNotContain("Exception");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "watch a@x --as b@x --fence 1,2 | 2",
        "watch a@x --as b@x --fence 1,2,far | 2",
        "trackers add a@x --url ftp://x | 2",
        "watch a@x --as b@x --fence zones.json | 1"
      })
  void aMisusedOptionGivesStatus2AndAnyOtherFault1(String arguments, int status)
      throws IOException {
    assertThat(run(arguments.split(" ")).status()).isEqualTo(status);
  }

  @Test
  void completionKnowsEveryCommand() throws IOException {
    assertThat(run("completion").out()).contains("complete -F", "--fence", "--no-wait", "explain");
  }

  private Run run(String... arguments) throws IOException {
    String closed;
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      closed = Integer.toString(socket.getLocalPort());
    }
    return Run.of(
        Run.context(folder, Map.of("LOCSIP_SIP_PORT", closed, "LOCSIP_HTTP_PORT", closed)),
        arguments);
  }
}
