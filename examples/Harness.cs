// Makes a C# codec a target of sci-hammer, through the batch protocol of docs/exec-protocol.md. Fill in Accepts, then:
//
//   mcs -debug -optimize Harness.cs -r:MyCodec.dll
//   npx sci-hammer fuzz "exec:mono --debug Harness.exe"
using System;
using System.Diagnostics;
using System.IO;
using System.Text;

static class Harness
{
    // Catch only what your codec throws to refuse a telegram. Any other exception is a crash, reported at its line.
    static bool Accepts(byte[] telegram)
    {
        try { return MyCodec.Decode(telegram) != null; }
        catch (FormatException) { return false; }
    }

    static byte[][] ReadTelegrams(BinaryReader input, int count)
    {
        var offsets = new int[count + 1];
        for (int i = 0; i <= count; i++) offsets[i] = input.ReadInt32();
        input.ReadBytes(count); // The round-trip flags.
        var telegrams = new byte[count][];
        for (int i = 0; i < count; i++) telegrams[i] = input.ReadBytes(offsets[i + 1] - offsets[i]);
        return telegrams;
    }

    static void Time(BinaryWriter output, byte[][] workload, int first, int count)
    {
        int accepted = 0;
        var clock = Stopwatch.StartNew();
        for (int i = first; i < first + count; i++) if (Accepts(workload[i])) accepted++;
        long nanoseconds = (long)(clock.ElapsedTicks * 1e9 / Stopwatch.Frequency);
        output.Write((byte)'T');
        output.Write(12);
        output.Write(nanoseconds);
        output.Write(accepted);
    }

    static void Main()
    {
        var input = new BinaryReader(new BufferedStream(Console.OpenStandardInput(), 1 << 16));
        var output = new BinaryWriter(new BufferedStream(Console.OpenStandardOutput()));
        Console.SetOut(TextWriter.Null); // What the codec prints must not get among the replies.
        output.Write(Encoding.ASCII.GetBytes("sci-hammer 1\n"));
        output.Flush();
        byte[][] workload = null;
        for (int letter; (letter = input.BaseStream.ReadByte()) >= 0; output.Flush())
        {
            int a = input.ReadInt32(), b = input.ReadInt32();
            if (letter == 'T') Time(output, workload, a, b);
            else if (letter == 'L') workload = ReadTelegrams(input, a);
            else foreach (var telegram in ReadTelegrams(input, a)) output.Write((byte)(Accepts(telegram) ? 'A' : 'R'));
        }
    }
}
