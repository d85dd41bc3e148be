<?xml version="1.0" encoding="UTF-8"?>
<!--
  Initial filter criteria for the location service. Put them into the service profile of every
  watcher and Target, with your own server names and priorities.

  With ConditionTypeCNF 1, every group must hold, and a group holds if one of its members does.
  DefaultHandling 1 fails the request when the server does not answer, so that a request never
  passes unchecked, and never reaches a phone in place of the server.
-->
<ServiceProfile>
  <!-- A user's own subscriptions go through the Home Subscription Agent. -->
  <InitialFilterCriteria>
    <Priority>10</Priority>
    <TriggerPoint>
      <ConditionTypeCNF>1</ConditionTypeCNF>
      <SPT><Group>0</Group><Method>SUBSCRIBE</Method></SPT>
      <SPT>
        <Group>1</Group>
        <SIPHeader><Header>Event</Header><Content>^presence.*</Content></SIPHeader>
      </SPT>
      <SPT>
        <Group>2</Group>
        <SIPHeader><Header>Accept-Contact</Header><Content>.*\+g\.oma\.locsip.*</Content></SIPHeader>
      </SPT>
      <SPT>
        <Group>2</Group>
        <SIPHeader><Header>Contact</Header><Content>.*\+g\.oma\.locsip.*</Content></SIPHeader>
      </SPT>
      <SPT><Group>3</Group><SessionCase>0</SessionCase></SPT>
    </TriggerPoint>
    <ApplicationServer>
      <ServerName>sip:hsa.example.com</ServerName>
      <DefaultHandling>1</DefaultHandling>
    </ApplicationServer>
  </InitialFilterCriteria>

  <!-- A Target's own location goes to the Location Server. -->
  <InitialFilterCriteria>
    <Priority>11</Priority>
    <TriggerPoint>
      <ConditionTypeCNF>1</ConditionTypeCNF>
      <SPT><Group>0</Group><Method>PUBLISH</Method></SPT>
      <SPT>
        <Group>1</Group>
        <SIPHeader><Header>Event</Header><Content>^presence.*</Content></SIPHeader>
      </SPT>
      <SPT>
        <Group>2</Group>
        <SIPHeader><Header>Accept-Contact</Header><Content>.*\+g\.oma\.locsip.*</Content></SIPHeader>
      </SPT>
      <SPT>
        <Group>2</Group>
        <SIPHeader><Header>Contact</Header><Content>.*\+g\.oma\.locsip.*</Content></SIPHeader>
      </SPT>
      <SPT><Group>3</Group><SessionCase>0</SessionCase></SPT>
    </TriggerPoint>
    <ApplicationServer>
      <ServerName>sip:ls.example.com</ServerName>
      <DefaultHandling>1</DefaultHandling>
    </ApplicationServer>
  </InitialFilterCriteria>

  <!-- Subscriptions to a Target or a list, registered or not, go to the Location Server. -->
  <InitialFilterCriteria>
    <Priority>12</Priority>
    <TriggerPoint>
      <ConditionTypeCNF>1</ConditionTypeCNF>
      <SPT><Group>0</Group><Method>SUBSCRIBE</Method></SPT>
      <SPT>
        <Group>1</Group>
        <SIPHeader><Header>Event</Header><Content>^presence.*</Content></SIPHeader>
      </SPT>
      <SPT>
        <Group>2</Group>
        <SIPHeader><Header>Accept-Contact</Header><Content>.*\+g\.oma\.locsip.*</Content></SIPHeader>
      </SPT>
      <SPT>
        <Group>2</Group>
        <SIPHeader><Header>Contact</Header><Content>.*\+g\.oma\.locsip.*</Content></SIPHeader>
      </SPT>
      <SPT><Group>3</Group><SessionCase>1</SessionCase></SPT>
      <SPT><Group>3</Group><SessionCase>2</SessionCase></SPT>
    </TriggerPoint>
    <ApplicationServer>
      <ServerName>sip:ls.example.com</ServerName>
      <DefaultHandling>1</DefaultHandling>
    </ApplicationServer>
  </InitialFilterCriteria>
</ServiceProfile>
