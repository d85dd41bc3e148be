package org.locsip.sip.hsa;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.QuotaMessage;
import org.locsip.notifier.runtime.Cluster;
import org.locsip.sip.message.SipRefusal;

/** Counts each user on the node that serves that user's shard, so the limits hold across nodes. */
record ClusterQuota(Cluster cluster, SubscriptionQuota local) {
  /** Complete at once if the shard is here. */
  CompletionStage<Message> send(int shard, QuotaMessage message) {
    return cluster.serves(shard)
        ? CompletableFuture.completedFuture(receive(message))
        : cluster.ask(shard, message);
  }

  Message receive(QuotaMessage message) {
    if (message instanceof QuotaMessage.Reserve it) {
      try {
        local.reserve(it.key(), it.user());
      } catch (SipRefusal e) {
        return new QuotaMessage.Denied(e.status(), String.valueOf(e.getMessage()), e.headers());
      }
    } else if (message instanceof QuotaMessage.Answered it) {
      local.answered(it.key(), it.notifierTag(), it.lifetime());
    } else if (message instanceof QuotaMessage.Refreshed it) {
      local.refreshed(it.key(), it.notifierTag(), it.lifetime(), it.user());
    } else if (message instanceof QuotaMessage.Ended it) {
      local.ended(it.key(), it.notifierTag());
    }
    return Message.DONE;
  }
}
