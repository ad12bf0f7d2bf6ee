# A set of lanes, with a bit for each. The compiler works on it with vector instructions.

from translate.tables.rows cimport u64

cdef extern from *:
    """
    struct Lanes {
        unsigned long long words[4] = {};
        Lanes operator&(Lanes other) const {
            for (int i = 0; i < 4; i++) other.words[i] &= words[i];
            return other;
        }
        Lanes operator|(Lanes other) const {
            for (int i = 0; i < 4; i++) other.words[i] |= words[i];
            return other;
        }
        Lanes operator-(Lanes other) const {
            for (int i = 0; i < 4; i++) other.words[i] = words[i] & ~other.words[i];
            return other;
        }
        bool any() const { return words[0] | words[1] | words[2] | words[3]; }
        bool has(int lane) const { return words[lane >> 6] >> (lane & 63) & 1; }
        void add(int lane) { words[lane >> 6] |= 1ULL << (lane & 63); }
    };
    """
    cppclass Lanes:
        u64 words[4]
        Lanes()
        Lanes operator&(Lanes)
        Lanes operator|(Lanes)
        Lanes operator-(Lanes)
        bint any()
        bint has(int lane)
        void add(int lane)

cdef enum:
    WORDS = 4
    LANES = 256
