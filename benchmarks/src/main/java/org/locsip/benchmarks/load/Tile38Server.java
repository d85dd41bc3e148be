package org.locsip.benchmarks.load;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Tile38 with a channel for each site, one connection that updates and one that reads events. */
final class Tile38Server implements AutoCloseable {
  private final int port = ChildProcess.freePort();
  private final Sites sites;
  private final ChildProcess server;
  private final Connection commands;
  private final Connection events;
  private int eventsDue;

  Tile38Server(Path binary, Path folder, Sites sites) throws IOException, InterruptedException {
    this.sites = sites;
    String data = folder.resolve("tile38").toString();
    ProcessBuilder command =
        new ProcessBuilder(binary.toString(), "-h", "127.0.0.1", "-p", "" + port, "-d", data, "-q");
    server = new ChildProcess(command, folder.resolve("tile38.log"), this::answers);
    commands = new Connection(port);
    for (int site = 0; site < sites.count(); site++) {
      commands.send(
          command(
              "SETCHAN site%s NEARBY fleet FENCE DETECT enter,exit POINT %s %s"
                  .formatted(site, point(sites.centre(site)), Sites.RADIUS_METRES)));
      commands.expect(":1");
    }
    events = new Connection(port);
    events.send(command("PSUBSCRIBE *"));
    events.skipTo(":1");
  }

  Duration cpu() {
    return server.cpu();
  }

  /** For the vans from {@code first} on, with so many updates sent before the answers are read. */
  Vans.Transport transport(int first, int pipelined) {
    return (round, crossings) -> {
      IntFunction<String> update =
          van -> command("SET fleet van" + van + " POINT " + point(sites.position(van, round)));
      for (int van = first; van < first + Vans.COUNT; van += pipelined) {
        commands.send(
            String.join("", IntStream.range(van, van + pipelined).mapToObj(update).toList()));
        for (int i = 0; i < pipelined; i++) {
          commands.expect("+OK");
        }
      }
      // Tile38 may keep its last events until the next one comes, so a round's are read after the
      // next.
      for (; crossings > 0 && eventsDue > 0; eventsDue--) {
        events.skipTo("{\"command\":\"set\"");
      }
      eventsDue += crossings;
    };
  }

  @Override
  public void close() throws IOException {
    commands.socket.close();
    events.socket.close();
    server.close();
  }

  private boolean answers() {
    try {
      new Connection(port).socket.close();
      return true;
    } catch (IOException notYet) {
      return false;
    }
  }

  private static String point(Sites.Position position) {
    return position.latitude() + " " + position.longitude();
  }

  /** As an array of RESP, the Redis protocol. */
  private static String command(String line) {
    List<String> words = List.of(line.split(" "));
    StringBuilder text = new StringBuilder("*" + words.size() + "\r\n");
    words.forEach(word -> text.append("$" + word.length() + "\r\n" + word + "\r\n"));
    return text.toString();
  }

  private static final class Connection {
    final Socket socket;
    private final BufferedReader lines;

    Connection(int port) throws IOException {
      socket = new Socket(InetAddress.getLoopbackAddress(), port);
      socket.setTcpNoDelay(true);
      socket.setSoTimeout(32_000);
      lines = new BufferedReader(new InputStreamReader(socket.getInputStream(), ISO_8859_1));
    }

    void send(String text) throws IOException {
      socket.getOutputStream().write(text.getBytes(ISO_8859_1));
    }

    void expect(String answer) throws IOException {
      String line = lines.readLine();
      if (!answer.equals(line)) {
        throw new VoidRunException("Tile38 answered " + line);
      }
    }

    void skipTo(String start) throws IOException {
      for (String line = ""; !line.startsWith(start); ) {
        line = lines.readLine();
        if (line == null) {
          throw new VoidRunException("Tile38 closed the connection");
        }
      }
    }
  }
}
