package org.locsip.container.dns;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.xbill.DNS.AAAARecord;
import org.xbill.DNS.ARecord;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Record;
import org.xbill.DNS.ResolverConfig;
import org.xbill.DNS.Section;
import org.xbill.DNS.SimpleResolver;
import org.xbill.DNS.Type;

/** Asks recursive name servers, each in turn until one answers. Every call may wait. */
final class NameServers {
  private static final int SECONDS_FOR_AN_ANSWER = 2;

  private final List<InetSocketAddress> configured;

  NameServers(List<InetSocketAddress> configured) {
    this.configured = configured;
  }

  /** The system's own resolver knows the hosts file too. */
  List<InetAddress> addresses(String host) throws IOException {
    if (configured.isEmpty()) {
      try {
        return List.of(InetAddress.getAllByName(host));
      } catch (UnknownHostException e) {
        return List.of();
      }
    }
    List<InetAddress> found = new ArrayList<>();
    records(host, Type.A, ARecord.class).forEach(record -> found.add(record.getAddress()));
    records(host, Type.AAAA, AAAARecord.class).forEach(record -> found.add(record.getAddress()));
    return found;
  }

  <T extends Record> List<T> records(String name, int type, Class<T> kind) throws IOException {
    Record question = Record.newRecord(Name.fromString(name, Name.root), type, DClass.IN);
    IOException failure = new IOException("no name server answers for " + name);
    for (InetSocketAddress server : configured.isEmpty() ? ofTheSystem() : configured) {
      try {
        SimpleResolver client = new SimpleResolver(server.getAddress().getHostAddress());
        client.setPort(server.getPort());
        client.setTimeout(SECONDS_FOR_AN_ANSWER);
        Message answer = client.send(Message.newQuery(question));
        if (answer.getRcode() == Rcode.NOERROR || answer.getRcode() == Rcode.NXDOMAIN) {
          return Arrays.stream(answer.getSectionArray(Section.ANSWER))
              .filter(kind::isInstance)
              .map(kind::cast)
              .toList();
        }
      } catch (IOException e) {
        failure.addSuppressed(e);
      }
    }
    throw failure;
  }

  private static List<InetSocketAddress> ofTheSystem() {
    String[] servers = ResolverConfig.getCurrentConfig().servers();
    return servers == null
        ? List.of()
        : Arrays.stream(servers)
            .map(server -> new InetSocketAddress(server, SimpleResolver.DEFAULT_PORT))
            .filter(server -> !server.isUnresolved())
            .toList();
  }
}
