package org.locsip.store.cluster;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.locsip.store.disk.Contents;
import org.locsip.store.disk.SetAsideShards;
import org.locsip.store.disk.ShardStore;
import org.locsip.store.disk.Stamp;
import org.locsip.store.disk.StoreFolder;

/** The store's folder, as the protocol sees it during one {@link Membership}. */
record FolderDisk(StoreFolder folder, ShardStore shards) implements Disk {

  @Override
  public Contents read(int shard) throws IOException {
    return shards.read(shard);
  }

  @Override
  public List<AsideCopy> aside(int shard) throws IOException {
    List<AsideCopy> copies = new ArrayList<>();
    for (SetAsideShards aside : folder.aside()) {
      if (aside.single()) {
        // If several single servers form a cluster, one must win every shard: the largest.
        copies.add(new AsideCopy(aside.number(), new Stamp(0, 1, aside.bytes()), true));
      } else {
        Contents contents = aside.read(shard);
        boolean complete = aside.isComplete(shard) && contents.hasRecoveryMarker();
        copies.add(new AsideCopy(aside.number(), contents.highest(), complete));
      }
    }
    return copies;
  }

  @Override
  public Contents readAside(int shard, int number) throws IOException {
    SetAsideShards aside =
        folder.aside().stream().filter(each -> each.number() == number).findAny().orElseThrow();
    return aside.read(shard);
  }

  @Override
  public boolean isNew() {
    return folder.isNew();
  }

  @Override
  public void dropAside() throws IOException {
    folder.dropAside();
  }

  @Override
  public Optional<Path> archiveAside() throws IOException {
    return folder.hasRecordsAside() ? Optional.of(folder.archiveAside()) : Optional.empty();
  }
}
