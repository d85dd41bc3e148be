<?xml version="1.0" encoding="UTF-8"?>
<!--
  Initial filter criteria for the location service. Put them into the service profile of every
  watcher and Target, with your own server names and priorities.

  With ConditionTypeCNF 1, every group must hold, and a group holds if one of its members does.
  DefaultHandling 1 fails the request when the server does not answer, so that a request never
  passes unchecked, and never reaches a phone in place of the server.

  A criterion cannot change a header. Have the P-CSCF or S-CSCF remove Priority from the SUBSCRIBE
  and PUBLISH of a user who may not send it, as kamailio.cfg does.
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

  <!-- A user's subscriptions to changes of rules and lists go to the built-in XDMS. -->
  <InitialFilterCriteria>
    <Priority>13</Priority>
    <TriggerPoint>
      <ConditionTypeCNF>1</ConditionTypeCNF>
      <SPT><Group>0</Group><Method>SUBSCRIBE</Method></SPT>
      <SPT>
        <Group>1</Group>
        <SIPHeader><Header>Event</Header><Content>^xcap-diff.*</Content></SIPHeader>
      </SPT>
      <SPT><Group>2</Group><SessionCase>0</SessionCase></SPT>
    </TriggerPoint>
    <ApplicationServer>
      <ServerName>sip:ls.example.com</ServerName>
      <DefaultHandling>1</DefaultHandling>
    </ApplicationServer>
  </InitialFilterCriteria>

  <!--
    Each registration, with the 200 that lists the user's URIs, so that the SIP and the tel URI are
    one Target. DefaultHandling 0 keeps the user registered while the server does not answer.
  -->
  <InitialFilterCriteria>
    <Priority>14</Priority>
    <TriggerPoint>
      <ConditionTypeCNF>1</ConditionTypeCNF>
      <SPT><Group>0</Group><Method>REGISTER</Method></SPT>
    </TriggerPoint>
    <ApplicationServer>
      <ServerName>sip:ls.example.com</ServerName>
      <DefaultHandling>0</DefaultHandling>
      <Extension><IncludeRegisterResponse/></Extension>
    </ApplicationServer>
  </InitialFilterCriteria>
</ServiceProfile>
