// A message is passed on once, or lost for good.
dtmc

module relay
  s : [0..3];
  [send] s=0 -> 1/3 : (s'=1) + 2/3 : (s'=2);
  [pass] s=2 -> 0.9 : (s'=3) + 0.1 : (s'=2);
  [] s=3 -> true;
endmodule

label "done" = s=3;

rewards "time"
  s=0 | s=2 : 5;
  [pass] true : 1/2;
endrewards

rewards "energy"
  [send] true : 3;
endrewards
