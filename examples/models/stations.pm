// Three stations share a slotted channel. In each slot, each that still has a packet sends it with
// probability p. A packet gets through if no other is sent.
dtmc

const double p = 1/3;

formula senders = (sends1 ? 1 : 0) + (sends2 ? 1 : 0) + (sends3 ? 1 : 0);

module slots
  listening : bool;

  [choose] !listening -> (listening'=true);
  [listen] listening  -> (listening'=false);
endmodule

module station1
  waits1 : bool init true;
  sends1 : bool;

  [choose] waits1  -> p : (sends1'=true) + 1-p : true;
  [choose] !waits1 -> true;
  [listen] true    -> (waits1'=waits1 & !(sends1 & senders=1)) & (sends1'=false);
endmodule

// Renaming reaches into the formula, so swapping names keeps it the sum over all three.
module station2 = station1 [waits1=waits2, sends1=sends2, sends2=sends1] endmodule
module station3 = station1 [waits1=waits3, sends1=sends3, sends3=sends1] endmodule

label "done" = !waits1 & !waits2 & !waits3;

rewards "slots"
  [listen] waits1 | waits2 | waits3 : 1;
endrewards
