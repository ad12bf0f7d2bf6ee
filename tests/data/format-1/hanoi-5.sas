begin_version
3
end_version
begin_metric
0
end_metric
12
begin_variable
var0
-1
7
Atom on(d1, d2)
Atom on(d1, p2)
Atom on(d1, p3)
Atom on(d1, d3)
Atom on(d1, d4)
Atom on(d1, d5)
Atom on(d1, p1)
end_variable
begin_variable
var1
-1
6
Atom on(d2, d3)
Atom on(d2, p2)
Atom on(d2, p3)
Atom on(d2, d4)
Atom on(d2, d5)
Atom on(d2, p1)
end_variable
begin_variable
var2
-1
5
Atom on(d3, d4)
Atom on(d3, p2)
Atom on(d3, p3)
Atom on(d3, d5)
Atom on(d3, p1)
end_variable
begin_variable
var3
-1
4
Atom on(d4, d5)
Atom on(d4, p2)
Atom on(d4, p3)
Atom on(d4, p1)
end_variable
begin_variable
var4
-1
3
Atom on(d5, p1)
Atom on(d5, p2)
Atom on(d5, p3)
end_variable
begin_variable
var5
-1
2
Atom clear(p2)
NegatedAtom clear(p2)
end_variable
begin_variable
var6
-1
2
Atom clear(p3)
NegatedAtom clear(p3)
end_variable
begin_variable
var7
-1
2
Atom clear(d2)
NegatedAtom clear(d2)
end_variable
begin_variable
var8
-1
2
Atom clear(d3)
NegatedAtom clear(d3)
end_variable
begin_variable
var9
-1
2
Atom clear(d4)
NegatedAtom clear(d4)
end_variable
begin_variable
var10
-1
2
Atom clear(d5)
NegatedAtom clear(d5)
end_variable
begin_variable
var11
-1
2
Atom clear(p1)
NegatedAtom clear(p1)
end_variable
7
begin_mutex_group
6
0 1
1 1
2 1
3 1
4 1
5 0
end_mutex_group
begin_mutex_group
6
0 2
1 2
2 2
3 2
4 2
6 0
end_mutex_group
begin_mutex_group
2
0 0
7 0
end_mutex_group
begin_mutex_group
3
0 3
1 0
8 0
end_mutex_group
begin_mutex_group
4
0 4
1 3
2 0
9 0
end_mutex_group
begin_mutex_group
5
0 5
1 4
2 3
3 0
10 0
end_mutex_group
begin_mutex_group
6
0 6
1 5
2 4
3 3
4 0
11 0
end_mutex_group
begin_state
0
0
0
0
0
0
0
1
1
1
1
1
end_state
begin_goal
5
0 0
1 0
2 0
3 0
4 2
end_goal
110
begin_operator
move d1 d2 p2
0
3
0 5 0 1
0 0 0 1
0 7 -1 0
1
end_operator
begin_operator
move d1 d2 p3
0
3
0 6 0 1
0 7 -1 0
0 0 0 2
1
end_operator
begin_operator
move d1 p2 p3
0
3
0 5 -1 0
0 6 0 1
0 0 1 2
1
end_operator
begin_operator
move d2 d3 p2
1
7 0
3
0 5 0 1
0 1 0 1
0 8 -1 0
1
end_operator
begin_operator
move d2 d3 p3
1
7 0
3
0 6 0 1
0 8 -1 0
0 1 0 2
1
end_operator
begin_operator
move d1 p2 d2
0
3
0 0 1 0
0 5 -1 0
0 7 0 1
1
end_operator
begin_operator
move d1 p3 p2
0
3
0 5 0 1
0 6 -1 0
0 0 2 1
1
end_operator
begin_operator
move d1 p3 d2
0
3
0 0 2 0
0 6 -1 0
0 7 0 1
1
end_operator
begin_operator
move d2 p2 p3
1
7 0
3
0 5 -1 0
0 6 0 1
0 1 1 2
1
end_operator
begin_operator
move d3 d4 p2
1
8 0
3
0 5 0 1
0 2 0 1
0 9 -1 0
1
end_operator
begin_operator
move d3 d4 p3
1
8 0
3
0 6 0 1
0 9 -1 0
0 2 0 2
1
end_operator
begin_operator
move d1 d2 d3
0
3
0 7 -1 0
0 8 0 1
0 0 0 3
1
end_operator
begin_operator
move d1 p2 d3
0
3
0 5 -1 0
0 8 0 1
0 0 1 3
1
end_operator
begin_operator
move d1 p3 d3
0
3
0 6 -1 0
0 8 0 1
0 0 2 3
1
end_operator
begin_operator
move d2 p2 d3
1
7 0
3
0 1 1 0
0 5 -1 0
0 8 0 1
1
end_operator
begin_operator
move d2 p3 p2
1
7 0
3
0 5 0 1
0 6 -1 0
0 1 2 1
1
end_operator
begin_operator
move d2 p3 d3
1
7 0
3
0 1 2 0
0 6 -1 0
0 8 0 1
1
end_operator
begin_operator
move d3 p2 p3
1
8 0
3
0 5 -1 0
0 6 0 1
0 2 1 2
1
end_operator
begin_operator
move d4 d5 p2
1
9 0
3
0 5 0 1
0 3 0 1
0 10 -1 0
1
end_operator
begin_operator
move d4 d5 p3
1
9 0
3
0 6 0 1
0 10 -1 0
0 3 0 2
1
end_operator
begin_operator
move d1 d2 d4
0
3
0 7 -1 0
0 9 0 1
0 0 0 4
1
end_operator
begin_operator
move d1 p2 d4
0
3
0 5 -1 0
0 9 0 1
0 0 1 4
1
end_operator
begin_operator
move d1 p3 d4
0
3
0 6 -1 0
0 9 0 1
0 0 2 4
1
end_operator
begin_operator
move d2 d3 d4
1
7 0
3
0 8 -1 0
0 9 0 1
0 1 0 3
1
end_operator
begin_operator
move d2 p2 d4
1
7 0
3
0 5 -1 0
0 9 0 1
0 1 1 3
1
end_operator
begin_operator
move d2 p3 d4
1
7 0
3
0 6 -1 0
0 9 0 1
0 1 2 3
1
end_operator
begin_operator
move d3 p2 d4
1
8 0
3
0 2 1 0
0 5 -1 0
0 9 0 1
1
end_operator
begin_operator
move d3 p3 d4
1
8 0
3
0 2 2 0
0 6 -1 0
0 9 0 1
1
end_operator
begin_operator
move d3 p3 p2
1
8 0
3
0 5 0 1
0 6 -1 0
0 2 2 1
1
end_operator
begin_operator
move d1 d3 p2
0
3
0 5 0 1
0 0 3 1
0 8 -1 0
1
end_operator
begin_operator
move d1 d3 p3
0
3
0 6 0 1
0 0 3 2
0 8 -1 0
1
end_operator
begin_operator
move d1 d3 d2
0
3
0 0 3 0
0 7 0 1
0 8 -1 0
1
end_operator
begin_operator
move d1 d3 d4
0
3
0 8 -1 0
0 9 0 1
0 0 3 4
1
end_operator
begin_operator
move d4 p2 p3
1
9 0
3
0 5 -1 0
0 6 0 1
0 3 1 2
1
end_operator
begin_operator
move d5 p1 p2
1
10 0
3
0 5 0 1
0 4 0 1
0 11 -1 0
1
end_operator
begin_operator
move d5 p1 p3
1
10 0
3
0 6 0 1
0 11 -1 0
0 4 0 2
1
end_operator
begin_operator
move d1 d2 d5
0
3
0 7 -1 0
0 10 0 1
0 0 0 5
1
end_operator
begin_operator
move d1 p2 d5
0
3
0 5 -1 0
0 10 0 1
0 0 1 5
1
end_operator
begin_operator
move d1 p3 d5
0
3
0 6 -1 0
0 10 0 1
0 0 2 5
1
end_operator
begin_operator
move d1 d3 d5
0
3
0 8 -1 0
0 10 0 1
0 0 3 5
1
end_operator
begin_operator
move d2 d3 d5
1
7 0
3
0 8 -1 0
0 10 0 1
0 1 0 4
1
end_operator
begin_operator
move d2 p2 d5
1
7 0
3
0 5 -1 0
0 10 0 1
0 1 1 4
1
end_operator
begin_operator
move d2 p3 d5
1
7 0
3
0 6 -1 0
0 10 0 1
0 1 2 4
1
end_operator
begin_operator
move d3 d4 d5
1
8 0
3
0 9 -1 0
0 10 0 1
0 2 0 3
1
end_operator
begin_operator
move d3 p2 d5
1
8 0
3
0 5 -1 0
0 10 0 1
0 2 1 3
1
end_operator
begin_operator
move d3 p3 d5
1
8 0
3
0 6 -1 0
0 10 0 1
0 2 2 3
1
end_operator
begin_operator
move d4 p2 d5
1
9 0
3
0 3 1 0
0 5 -1 0
0 10 0 1
1
end_operator
begin_operator
move d4 p3 d5
1
9 0
3
0 3 2 0
0 6 -1 0
0 10 0 1
1
end_operator
begin_operator
move d4 p3 p2
1
9 0
3
0 5 0 1
0 6 -1 0
0 3 2 1
1
end_operator
begin_operator
move d1 d4 p2
0
3
0 5 0 1
0 0 4 1
0 9 -1 0
1
end_operator
begin_operator
move d1 d4 p3
0
3
0 6 0 1
0 0 4 2
0 9 -1 0
1
end_operator
begin_operator
move d1 d4 d2
0
3
0 0 4 0
0 7 0 1
0 9 -1 0
1
end_operator
begin_operator
move d1 d4 d3
0
3
0 8 0 1
0 9 -1 0
0 0 4 3
1
end_operator
begin_operator
move d1 d4 d5
0
3
0 9 -1 0
0 10 0 1
0 0 4 5
1
end_operator
begin_operator
move d2 d4 d3
1
7 0
3
0 1 3 0
0 8 0 1
0 9 -1 0
1
end_operator
begin_operator
move d2 d4 d5
1
7 0
3
0 9 -1 0
0 10 0 1
0 1 3 4
1
end_operator
begin_operator
move d2 d4 p2
1
7 0
3
0 5 0 1
0 1 3 1
0 9 -1 0
1
end_operator
begin_operator
move d2 d4 p3
1
7 0
3
0 6 0 1
0 1 3 2
0 9 -1 0
1
end_operator
begin_operator
move d5 p2 p3
1
10 0
3
0 5 -1 0
0 6 0 1
0 4 1 2
1
end_operator
begin_operator
move d1 d2 p1
0
3
0 7 -1 0
0 11 0 1
0 0 0 6
1
end_operator
begin_operator
move d1 p2 p1
0
3
0 5 -1 0
0 11 0 1
0 0 1 6
1
end_operator
begin_operator
move d1 p3 p1
0
3
0 6 -1 0
0 11 0 1
0 0 2 6
1
end_operator
begin_operator
move d1 d3 p1
0
3
0 8 -1 0
0 11 0 1
0 0 3 6
1
end_operator
begin_operator
move d1 d4 p1
0
3
0 9 -1 0
0 11 0 1
0 0 4 6
1
end_operator
begin_operator
move d2 d3 p1
1
7 0
3
0 8 -1 0
0 11 0 1
0 1 0 5
1
end_operator
begin_operator
move d2 p2 p1
1
7 0
3
0 5 -1 0
0 11 0 1
0 1 1 5
1
end_operator
begin_operator
move d2 p3 p1
1
7 0
3
0 6 -1 0
0 11 0 1
0 1 2 5
1
end_operator
begin_operator
move d2 d4 p1
1
7 0
3
0 9 -1 0
0 11 0 1
0 1 3 5
1
end_operator
begin_operator
move d3 d4 p1
1
8 0
3
0 9 -1 0
0 11 0 1
0 2 0 4
1
end_operator
begin_operator
move d3 p2 p1
1
8 0
3
0 5 -1 0
0 11 0 1
0 2 1 4
1
end_operator
begin_operator
move d3 p3 p1
1
8 0
3
0 6 -1 0
0 11 0 1
0 2 2 4
1
end_operator
begin_operator
move d4 d5 p1
1
9 0
3
0 10 -1 0
0 11 0 1
0 3 0 3
1
end_operator
begin_operator
move d4 p2 p1
1
9 0
3
0 5 -1 0
0 11 0 1
0 3 1 3
1
end_operator
begin_operator
move d4 p3 p1
1
9 0
3
0 6 -1 0
0 11 0 1
0 3 2 3
1
end_operator
begin_operator
move d5 p2 p1
1
10 0
3
0 4 1 0
0 5 -1 0
0 11 0 1
1
end_operator
begin_operator
move d5 p3 p1
1
10 0
3
0 4 2 0
0 6 -1 0
0 11 0 1
1
end_operator
begin_operator
move d5 p3 p2
1
10 0
3
0 5 0 1
0 6 -1 0
0 4 2 1
1
end_operator
begin_operator
move d1 d5 d2
0
3
0 0 5 0
0 7 0 1
0 10 -1 0
1
end_operator
begin_operator
move d1 d5 d3
0
3
0 8 0 1
0 0 5 3
0 10 -1 0
1
end_operator
begin_operator
move d1 d5 d4
0
3
0 9 0 1
0 10 -1 0
0 0 5 4
1
end_operator
begin_operator
move d1 d5 p1
0
3
0 10 -1 0
0 11 0 1
0 0 5 6
1
end_operator
begin_operator
move d1 d5 p2
0
3
0 5 0 1
0 0 5 1
0 10 -1 0
1
end_operator
begin_operator
move d1 d5 p3
0
3
0 6 0 1
0 0 5 2
0 10 -1 0
1
end_operator
begin_operator
move d2 d5 d3
1
7 0
3
0 1 4 0
0 8 0 1
0 10 -1 0
1
end_operator
begin_operator
move d2 d5 d4
1
7 0
3
0 9 0 1
0 10 -1 0
0 1 4 3
1
end_operator
begin_operator
move d2 d5 p1
1
7 0
3
0 10 -1 0
0 11 0 1
0 1 4 5
1
end_operator
begin_operator
move d2 d5 p2
1
7 0
3
0 5 0 1
0 1 4 1
0 10 -1 0
1
end_operator
begin_operator
move d2 d5 p3
1
7 0
3
0 6 0 1
0 1 4 2
0 10 -1 0
1
end_operator
begin_operator
move d3 d5 d4
1
8 0
3
0 2 3 0
0 9 0 1
0 10 -1 0
1
end_operator
begin_operator
move d3 d5 p1
1
8 0
3
0 10 -1 0
0 11 0 1
0 2 3 4
1
end_operator
begin_operator
move d3 d5 p2
1
8 0
3
0 5 0 1
0 2 3 1
0 10 -1 0
1
end_operator
begin_operator
move d3 d5 p3
1
8 0
3
0 6 0 1
0 2 3 2
0 10 -1 0
1
end_operator
begin_operator
move d1 p1 d2
0
3
0 0 6 0
0 7 0 1
0 11 -1 0
1
end_operator
begin_operator
move d1 p1 d3
0
3
0 8 0 1
0 0 6 3
0 11 -1 0
1
end_operator
begin_operator
move d1 p1 d4
0
3
0 9 0 1
0 0 6 4
0 11 -1 0
1
end_operator
begin_operator
move d1 p1 d5
0
3
0 10 0 1
0 11 -1 0
0 0 6 5
1
end_operator
begin_operator
move d1 p1 p2
0
3
0 5 0 1
0 0 6 1
0 11 -1 0
1
end_operator
begin_operator
move d1 p1 p3
0
3
0 6 0 1
0 0 6 2
0 11 -1 0
1
end_operator
begin_operator
move d2 p1 d3
1
7 0
3
0 1 5 0
0 8 0 1
0 11 -1 0
1
end_operator
begin_operator
move d2 p1 d4
1
7 0
3
0 9 0 1
0 1 5 3
0 11 -1 0
1
end_operator
begin_operator
move d2 p1 d5
1
7 0
3
0 10 0 1
0 11 -1 0
0 1 5 4
1
end_operator
begin_operator
move d2 p1 p2
1
7 0
3
0 5 0 1
0 1 5 1
0 11 -1 0
1
end_operator
begin_operator
move d2 p1 p3
1
7 0
3
0 6 0 1
0 1 5 2
0 11 -1 0
1
end_operator
begin_operator
move d3 p1 d4
1
8 0
3
0 2 4 0
0 9 0 1
0 11 -1 0
1
end_operator
begin_operator
move d3 p1 d5
1
8 0
3
0 10 0 1
0 11 -1 0
0 2 4 3
1
end_operator
begin_operator
move d3 p1 p2
1
8 0
3
0 5 0 1
0 2 4 1
0 11 -1 0
1
end_operator
begin_operator
move d3 p1 p3
1
8 0
3
0 6 0 1
0 2 4 2
0 11 -1 0
1
end_operator
begin_operator
move d4 p1 d5
1
9 0
3
0 3 3 0
0 10 0 1
0 11 -1 0
1
end_operator
begin_operator
move d4 p1 p2
1
9 0
3
0 5 0 1
0 3 3 1
0 11 -1 0
1
end_operator
begin_operator
move d4 p1 p3
1
9 0
3
0 6 0 1
0 3 3 2
0 11 -1 0
1
end_operator
0
